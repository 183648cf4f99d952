package baseline

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/analysis/verdict"
)

func TestOnlySteeringFromOutsideKeepsARunFromBaselines(t *testing.T) {
	for _, steering := range []results.Steering{{ByPrograms: 9}, {FromOutside: 1}} {
		outside := steering.FromOutside > 0
		session := &v1alpha1.MulticastSession{}
		session.Kind = v1alpha1.KindMulticastSession
		session.Name = "s"
		session.Spec.Baseline = new(v1alpha1.Baseline)
		session.Status.Results = &results.Results{Totals: results.Totals{Expected: 10, Delivered: 10, DeliveryRatio: 1}, Steering: steering}

		ending := (&Baseline{Figures: Figures{"deliveryRatio": 0.5}}).Judge(session, verdict.OfRun(session))
		if ending.Passed() == outside || !strings.Contains(ending.Message, "steered") {
			t.Errorf("%+v is judged %+v", steering, ending)
		}
		_, err := refresh(nil, []*v1alpha1.MulticastSession{session})
		if errors.Is(err, errSteered) != outside {
			t.Errorf("saving %+v gives %v", steering, err)
		}
		text, _ := json.Marshal(session)
		_, err = parse(text)
		if errors.Is(err, errSteered) != outside {
			t.Errorf("reading %+v gives %v", steering, err)
		}
	}
}
