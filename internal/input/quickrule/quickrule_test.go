package quickrule

import (
	"testing"

	apiextensionsv1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
	structuralschema "k8s.io/apiextensions-apiserver/pkg/apiserver/schema"
)

// Package manifest compares the CRDs' own rules with the API server's code. These are rules that they may come to have.
func TestOnlyWhatIsKnownToBeTruePasses(t *testing.T) {
	for rule, want := range map[string]bool{
		"self == 'a' && !(self != 'a') && self < 'b' && self >= 'a'": true,
		"[1, 2].all(x, x <= 2) ? self in ['b', 'a'] : 1 > 2":         true,
		"self == 'a' || nothing(self)":                               true,
		"self != 'a'":                                                false,
		"self == oldSelf":                                            false,
		"!nothing(self)":                                             false,
		"!self.endsWith('a')":                                        false,
		"2 > 1 * 3":                                                  false,
		"1 < 2 == false":                                             false,
		"1 > -1 + 5":                                                 false,
		`self != '\x61'`:                                             false,
		`self != "a"`:                                                false,
		"self != '''a'''":                                            false,
		"self != r'a'":                                               false,
		"self != 'a":                                                 false,
		"size([1].map(x, x > 1, x)) == 1":                            false,
		"size([1].map(x, duration(self))) == 1":                      false,
		"":                                                           false,
	} {
		var s structuralschema.Structural
		s.XValidations = apiextensionsv1.ValidationRules{{Rule: rule}}
		if got := new(Checker).Passes(&s, "a"); got != want {
			t.Errorf("%s: got %v", rule, got)
		}
	}
}

func TestACostlyObjectIsLeftToTheAPIServer(t *testing.T) {
	var s structuralschema.Structural
	s.XValidations = apiextensionsv1.ValidationRules{{Rule: "self > 0"}}
	var c Checker
	passed := 0
	for passed < mostSteps && c.Passes(&s, int64(1)) {
		passed++
	}
	if passed == 0 || passed == mostSteps {
		t.Errorf("it passed %d values", passed)
	}
}
