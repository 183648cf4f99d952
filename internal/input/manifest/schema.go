package manifest

import (
	"encoding/json"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"sync"

	"k8s.io/apiextensions-apiserver/pkg/apis/apiextensions"
	apiextensionsv1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
	structuralschema "k8s.io/apiextensions-apiserver/pkg/apiserver/schema"
	"k8s.io/apiextensions-apiserver/pkg/apiserver/schema/cel"
	"k8s.io/apiextensions-apiserver/pkg/apiserver/validation"
	celconfig "k8s.io/apiserver/pkg/apis/cel"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/config/crd"
	"github.com/hoplab/hoplab/internal/input/quickrule"
)

// Kinds lists hoplab's kinds.
func Kinds() []string {
	return []string{v1alpha1.KindRadioTopology, v1alpha1.KindTerminal, v1alpha1.KindMulticastSession}
}

var plurals = map[string]string{
	v1alpha1.KindRadioTopology:    "radiotopologies",
	v1alpha1.KindTerminal:         "terminals",
	v1alpha1.KindMulticastSession: "multicastsessions",
}

// schemas builds each kind's validators when the first object of that kind is met.
var schemas = func() map[string]func() *kindSchema {
	lazy := map[string]func() *kindSchema{}
	for kind := range plurals {
		lazy[kind] = sync.OnceValue(func() *kindSchema {
			s, err := newKindSchema(kind)
			if err != nil {
				panic(fmt.Sprintf("the embedded CRD of %s is broken: %v", kind, err))
			}
			return s
		})
	}
	return lazy
}()

type kindSchema struct {
	structural *structuralschema.Structural
	openAPI    validation.SchemaValidator

	mu       sync.Mutex
	compiled map[string]*cel.Validator // by the paths whose rules it holds
}

func newKindSchema(kind string) (*kindSchema, error) {
	text, err := crd.YAML(plurals[kind])
	if err != nil {
		return nil, err
	}
	props, err := openAPISchema(specOnly(text), generatedToJSON)
	if err != nil {
		return nil, err
	}
	var internal apiextensions.JSONSchemaProps
	if err := apiextensionsv1.Convert_v1_JSONSchemaProps_To_apiextensions_JSONSchemaProps(props, &internal, nil); err != nil {
		return nil, err
	}
	s := &kindSchema{compiled: map[string]*cel.Validator{}}
	if s.structural, err = structuralschema.NewStructural(&internal); err != nil {
		return nil, err
	}
	s.openAPI, _, err = validation.NewSchemaValidator(&internal)
	return s, err
}

func openAPISchema(crdText []byte, toJSON func([]byte) ([]byte, error)) (*apiextensionsv1.JSONSchemaProps, error) {
	var definition apiextensionsv1.CustomResourceDefinition
	asJSON, err := toJSON(crdText)
	if err == nil {
		err = json.Unmarshal(asJSON, &definition)
	}
	if err != nil {
		return nil, err
	}
	return definition.Spec.Versions[0].Schema.OpenAPIV3Schema, nil
}

// rules compiles only the CEL rules that can fail for this object, since compiling all of them
// would take longer than many a run. It is nil if there are none.
func (k *kindSchema) rules(object map[string]any, wellTyped bool) *cel.Validator {
	needed, quick := map[string]bool{}, quickrule.Checker{}
	visitRules(k.structural, "", object, func(path string, s *structuralschema.Structural, value any) {
		if !needed[path] && (!wellTyped || !quick.Passes(s, value)) {
			needed[path] = true
		}
	})
	if len(needed) == 0 {
		return nil
	}
	key := strings.Join(slices.Sorted(maps.Keys(needed)), " ")
	k.mu.Lock()
	defer k.mu.Unlock()
	validator, ok := k.compiled[key]
	if !ok {
		validator = cel.NewValidator(keepRules(*k.structural, "", needed), true, celconfig.PerCallLimit)
		k.compiled[key] = validator
	}
	return validator
}

// visitRules finds the paths that have both rules and a value other than the default.
// The API server accepts a CRD only if its defaults pass its rules.
func visitRules(s *structuralschema.Structural, path string, value any, visit func(string, *structuralschema.Structural, any)) {
	if value == nil || reflect.DeepEqual(value, s.Default.Object) {
		return
	}
	if len(s.XValidations) > 0 {
		visit(path, s, value)
	}
	switch value := value.(type) {
	case map[string]any:
		for name, field := range value {
			if property, ok := s.Properties[name]; ok {
				visitRules(&property, path+"."+name, field, visit)
			} else if s.AdditionalProperties != nil && s.AdditionalProperties.Structural != nil {
				visitRules(s.AdditionalProperties.Structural, path+".*", field, visit)
			}
		}
	case []any:
		for i := 0; s.Items != nil && i < len(value); i++ {
			visitRules(s.Items, path+"[]", value[i], visit)
		}
	}
}

// keepRules copies a schema with only the rules at the needed paths. Maps keep all of theirs.
func keepRules(s structuralschema.Structural, path string, needed map[string]bool) *structuralschema.Structural {
	if !needed[path] {
		s.XValidations = nil
	}
	if s.Items != nil {
		s.Items = keepRules(*s.Items, path+"[]", needed)
	}
	s.Properties = maps.Clone(s.Properties)
	for name, property := range s.Properties {
		s.Properties[name] = *keepRules(property, path+"."+name, needed)
	}
	return &s
}
