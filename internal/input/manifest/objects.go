package manifest

import (
	"cmp"
	"reflect"
	"slices"

	corev1 "k8s.io/api/core/v1"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/input/problem"
)

// Objects are typed objects, defaulted and valid.
type Objects struct {
	Topologies []*v1alpha1.RadioTopology
	Terminals  []*v1alpha1.Terminal
	Sessions   []*v1alpha1.MulticastSession
	ConfigMaps []*corev1.ConfigMap
	// Refused names the documents that were too wrong to decode.
	Refused []problem.Object

	secrets Documents
}

// Objects defaults and validates the documents, leaving them as they are. Any status is dropped.
// With an error, which is a problem.List, it still gives the objects that are fit for use.
// Calls may run at the same time.
func (ds Documents) Objects() (*Objects, error) {
	objects := &Objects{}
	var problems problem.List
	seen := map[problem.Object]*Document{}
	for _, d := range ds {
		object := d.Object()
		if object.Kind == kindSecret {
			objects.secrets = append(objects.secrets, d)
			continue
		}
		if first := seen[object]; first != nil && object.Name != "" {
			if !reflect.DeepEqual(first.Content, d.Content) {
				problems = append(problems, d.place(problem.Problem{Field: "metadata.name", Cause: "is also the name of a different one at " + first.String()}))
			}
			continue
		}
		seen[object] = d
		ok, found := objects.add(d)
		if !ok {
			objects.Refused = append(objects.Refused, object)
		}
		for i := range found {
			found[i] = d.place(found[i])
		}
		slices.SortFunc(found, func(a, b problem.Problem) int {
			return cmp.Or(cmp.Compare(a.Line, b.Line), cmp.Compare(a.Field, b.Field), cmp.Compare(a.Cause, b.Cause))
		})
		problems = append(problems, slices.Compact(found)...)
	}
	return objects, problems.Err()
}

func (o *Objects) add(d *Document) (bool, problem.List) {
	switch d.Object().Kind {
	case v1alpha1.KindRadioTopology:
		return admitTo(&o.Topologies, d, admit)
	case v1alpha1.KindTerminal:
		return admitTo(&o.Terminals, d, admit)
	case v1alpha1.KindMulticastSession:
		return admitTo(&o.Sessions, d, admit)
	case KindConfigMap:
		return admitTo(&o.ConfigMaps, d, admitConfigMap)
	default:
		return false, problem.List{{Field: "kind", Cause: "is not a kind that hoplab reads"}}
	}
}

func admitTo[T any](list *[]*T, d *Document, admit func(*Document, *T) (bool, problem.List)) (bool, problem.List) {
	typed := new(T)
	ok, problems := admit(d, typed)
	if ok {
		*list = append(*list, typed)
	}
	return ok, problems
}
