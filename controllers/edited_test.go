//go:build linux

package controllers

import (
	"strings"
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1"
)

func TestAVerdictSaysThatItsLabWasEditedUnderIt(t *testing.T) {
	const flag = "edited during the run"
	r := newRig(t, chain(flood("duration: 6s, "+patient+", expect: [{metric: delivered, min: 1}]"))...)
	r.until("a delivery", func() bool {
		measured := r.session("s").Status.Results
		return measured != nil && measured.Delivered > 0
	})
	r.apply(terminal("b", 5000))
	r.until("the edit to take effect", func() bool { return r.told("Edited") })
	r.restartOperator()
	if message := r.reach("s", 1, v1alpha1.PhasePassed).Status.History[0].Message; !strings.Contains(message, flag) {
		t.Errorf("the verdict is %q", message)
	}

	r.apply(flood(brief))
	if message := r.reach("s", 2, v1alpha1.PhasePassed).Status.History[0].Message; strings.Contains(message, flag) {
		t.Errorf("the next verdict is %q", message)
	}
}
