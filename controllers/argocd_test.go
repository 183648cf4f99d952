package controllers

import (
	"os"
	"testing"

	lua "github.com/yuin/gopher-lua"
	"k8s.io/apimachinery/pkg/runtime"
	"sigs.k8s.io/yaml"

	"github.com/hoplab/hoplab/api/v1alpha1"
)

// argoHealth runs the example's script as Argo CD does: in the same interpreter, with the object in obj.
func argoHealth(t *testing.T, o object) string {
	t.Helper()
	var patch struct{ Data map[string]string }
	text, err := os.ReadFile("../examples/gitops/argocd-health.yaml")
	if err == nil {
		err = yaml.Unmarshal(text, &patch)
	}
	if err != nil {
		t.Fatal(err)
	}
	content, err := runtime.DefaultUnstructuredConverter.ToUnstructured(o)
	if err != nil {
		t.Fatal(err)
	}
	vm := lua.NewState(lua.Options{SkipOpenLibs: true})
	defer vm.Close()
	lua.OpenBase(vm)
	vm.SetGlobal("obj", luaValue(vm, content))
	if err := vm.DoString(patch.Data["resource.customizations.health.hoplab.dev_"+kindOf(o)]); err != nil {
		t.Fatal(err)
	}
	return vm.GetField(vm.Get(-1), "status").String()
}

func luaValue(vm *lua.LState, value any) lua.LValue {
	table := vm.NewTable()
	switch value := value.(type) {
	case string:
		return lua.LString(value)
	case int64:
		return lua.LNumber(value)
	case []any:
		for _, item := range value {
			table.Append(luaValue(vm, item))
		}
	case map[string]any:
		for key, item := range value {
			table.RawSetString(key, luaValue(vm, item))
		}
	default:
		return lua.LNil
	}
	return table
}

func TestArgoCDHealthCheck(t *testing.T) {
	session := &v1alpha1.MulticastSession{}
	for _, o := range []object{&v1alpha1.RadioTopology{}, &v1alpha1.Terminal{}, session} {
		for want, s := range map[string]state{"Healthy": ready("A", "a"), "Progressing": starting("b"), "Degraded": stalled("C", "c")} {
			if o.SetGeneration(o.GetGeneration() + 1); argoHealth(t, o) != "Progressing" {
				t.Errorf("a %s that is new or edited is %s", kindOf(o), argoHealth(t, o))
			}
			if finalise(o, s); argoHealth(t, o) != want {
				t.Errorf("a %s with %v is %s, want %s", kindOf(o), s, argoHealth(t, o), want)
			}
		}
	}
	finalise(session, ready("A", "a"))
	session.Status.Run = &v1alpha1.CurrentRun{Run: v1alpha1.Run{Request: "1", Revision: "1"}}
	for _, annotation := range []string{v1alpha1.RerunAnnotation, v1alpha1.RevisionAnnotation} {
		for value, want := range map[string]string{"": "Healthy", "1": "Healthy", "2": "Progressing"} {
			session.Annotations = map[string]string{annotation: value}
			if got := argoHealth(t, session); got != want {
				t.Errorf("with %s=%q it is %s, want %s", annotation, value, got, want)
			}
		}
	}
}
