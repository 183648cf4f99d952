package v1alpha1_test

import (
	"os"
	"regexp"
	"testing"

	"k8s.io/apiextensions-apiserver/pkg/apis/apiextensions"
	apiextensionsv1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
	structural "k8s.io/apiextensions-apiserver/pkg/apiserver/schema"
	"k8s.io/apiextensions-apiserver/pkg/apiserver/schema/cel"
	"k8s.io/apiextensions-apiserver/pkg/apiserver/schema/cel/model"
	"k8s.io/apimachinery/pkg/util/version"
	celconfig "k8s.io/apiserver/pkg/apis/cel"
	"k8s.io/apiserver/pkg/cel/environment"
)

// refusedRules gives the errors of the rules that a version of Kubernetes cannot compile.
func refusedRules(t *testing.T, kubernetes *version.Version) (refused []string) {
	// So that it can be rolled back, an API server allows a new rule only what the version before it had.
	libraries := environment.MustBaseEnvSet(kubernetes.SubtractMinor(1))
	for _, plural := range plurals {
		var internal apiextensions.JSONSchemaProps
		if err := apiextensionsv1.Convert_v1_JSONSchemaProps_To_apiextensions_JSONSchemaProps(new(rootSchema(t, plural)), &internal, nil); err != nil {
			t.Fatal(err)
		}
		root, err := structural.NewStructural(&internal)
		if err != nil {
			t.Fatal(err)
		}
		visitor := structural.Visitor{Structural: func(s *structural.Structural) bool {
			rules, err := cel.Compile(s, model.SchemaDeclType(s, s == root), celconfig.PerCallLimit, libraries, cel.NewExpressionsEnvLoader())
			if err != nil {
				t.Fatal(err)
			}
			for _, rule := range rules {
				if rule.Error != nil {
					refused = append(refused, rule.Error.Detail)
				}
			}
			return false
		}}
		visitor.Visit(root)
	}
	return refused
}

func TestTheRulesCompileOnTheOldestKubernetesThatTheChartClaims(t *testing.T) {
	chart, err := os.ReadFile("../../charts/hoplab/Chart.yaml")
	claim := regexp.MustCompile(`kubeVersion: ">=(1\.\d+)`).FindSubmatch(chart)
	if claim == nil {
		t.Fatalf("the chart claims no version: %v", err)
	}
	oldest := version.MustParseMajorMinor(string(claim[1]))
	if refused := refusedRules(t, oldest); len(refused) > 0 {
		t.Errorf("Kubernetes %v refuses %q", oldest, refused)
	}
	if older := oldest.SubtractMinor(1); len(refusedRules(t, older)) == 0 {
		t.Errorf("Kubernetes %v compiles every rule too, so the chart could claim it", older)
	}
}
