package output_test

import (
	"strings"
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/present/output"
)

func TestABriefTableKeepsWhatAppliesAndWhatIsExpected(t *testing.T) {
	session := &v1alpha1.MulticastSession{
		Spec:   v1alpha1.MulticastSessionSpec{Protocol: "Flooding", Expect: []v1alpha1.Expectation{{Metric: "handoffLoss", Max: new(0.0)}}},
		Status: v1alpha1.MulticastSessionStatus{Phase: v1alpha1.PhasePassed, Results: new(results.Results)},
	}
	for _, brief := range []bool{false, true} {
		var text strings.Builder
		if err := output.Table(&text, output.Outcomes([]*v1alpha1.MulticastSession{session}, nil), output.Style{}, output.TableOptions{Brief: brief}); err != nil {
			t.Fatal(err)
		}
		for word, want := range map[string]bool{"duplicates": true, "handoffLoss": true, "cellularCost": !brief, "handoffs": !brief, "--all-metrics": brief} {
			if strings.Contains(text.String(), word) != want {
				t.Errorf("want %s shown to be %v in:\n%s", word, want, &text)
			}
		}
	}
}
