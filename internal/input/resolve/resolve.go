// Package resolve turns objects that the API server has defaulted and validated into the plain
// scenario that both engines run. The command line and the reconcilers call the same pure functions,
// so a manifest means the same to both.
//
// Every error is a problem.List. problem.OnlyMissing tells a missing reference from a spec that can never work.
package resolve

import (
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/protocol/geo"
)

// Ref names an object in a problem.
func Ref(kind string, object metav1.Object) problem.Object {
	return problem.Object{Kind: kind, Namespace: object.GetNamespace(), Name: object.GetName()}
}

func point(p v1alpha1.Point) geo.Point { return geo.Point{X: p[0], Y: p[1]} }

func orZero(d *params.Duration) time.Duration {
	if d == nil {
		return 0
	}
	return d.Duration
}
