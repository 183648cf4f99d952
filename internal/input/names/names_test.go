package names_test

import (
	"slices"
	"strings"
	"testing"

	"k8s.io/apimachinery/pkg/util/validation"

	"github.com/hoplab/hoplab/internal/input/names"
)

func TestIDsKeepWhatTheyCan(t *testing.T) {
	got := names.Distinct("car-", []string{"7", "Zürich Hbf", "flow_1.0"})
	if want := []string{"car-7", "car-zurich-hbf", "car-flow-1-0"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestNamesAreValidAndDistinctInAnyOrder(t *testing.T) {
	long := strings.Repeat("a", 99)
	ids := []string{"a.1", "a_1", "a-1", "A-1", "東京", "大阪", long + "1", long + "2"}
	got := names.Distinct("n-", ids)
	for i, name := range got {
		if slices.Index(got, name) != i || validation.IsDNS1123Label(name) != nil {
			t.Errorf("%q became %q, among %v", ids[i], name, got)
		}
	}
	slices.Reverse(ids)
	again := names.Distinct("n-", ids)
	if slices.Reverse(again); !slices.Equal(again, got) || got[2] != "n-a-1" {
		t.Errorf("got %v, and in reverse %v", got, again)
	}
}
