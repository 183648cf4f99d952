package manifest

import (
	"context"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	structuralschema "k8s.io/apiextensions-apiserver/pkg/apiserver/schema"
	"k8s.io/apiextensions-apiserver/pkg/apiserver/schema/cel"
	celconfig "k8s.io/apiserver/pkg/apis/cel"

	"github.com/hoplab/hoplab/internal/input/quickrule"
	"github.com/hoplab/hoplab/protocol/rng"
)

func oneOf[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

// randomValue has the schema's types. Its strings include those that the rule quotes, so that it meets each bound exactly.
func randomValue(r *rand.Rand, s *structuralschema.Structural, rule string) any {
	switch s.Type {
	case "boolean":
		return r.IntN(2) == 0
	case "integer":
		return oneOf[int64](r, -1, 0, 1, 2, 3, 100, 1<<53, 1<<53+1)
	case "number":
		return oneOf[any](r, int64(0), int64(1), int64(2), int64(6), 0.49, 0.5, 5.5, -3.5, 1e300)
	case "string":
		if parts := strings.Split(rule, "'"); len(parts) > 1 && r.IntN(3) == 0 {
			return parts[1+2*r.IntN(len(parts)/2)] + oneOf(r, "", "", "1ns", "1")
		}
		return oneOf(r, "0", "0s", "999us", "9ms", "0.5s", "1s", "2s", "1m", "90m", "200h", "-1s", "2562047h", "9999999h", "1d", "",
			"239.1.1.1", "224.0.0.9", "239.01.1.1", "10.0.0.1", "ff05::1", "ff02::1", "ff05::1%eth0", "::ffff:239.1.1.1")
	case "array":
		items := make([]any, r.IntN(4))
		for i := range items {
			items[i] = randomValue(r, s.Items, rule)
		}
		return items
	}
	fields := map[string]any{}
	for _, name := range slices.Sorted(maps.Keys(s.Properties)) {
		if property := s.Properties[name]; strings.Contains(rule, "."+name) && r.IntN(4) > 0 {
			fields[name] = randomValue(r, &property, rule)
		}
	}
	return fields
}

// eachRule gives, for each different rule, a schema that has only that one.
func eachRule(s structuralschema.Structural, found map[string]*structuralschema.Structural) {
	for i, rule := range s.XValidations {
		alone := keepRules(s, "", nil)
		alone.XValidations, found[rule.Rule] = s.XValidations[i:i+1], alone
	}
	for _, name := range slices.Sorted(maps.Keys(s.Properties)) {
		eachRule(s.Properties[name], found)
	}
	if s.Items != nil {
		eachRule(*s.Items, found)
	}
	if s.AdditionalProperties != nil && s.AdditionalProperties.Structural != nil {
		eachRule(*s.AdditionalProperties.Structural, found)
	}
}

func TestTheQuickCheckPassesOnlyWhatTheAPIServerDoes(t *testing.T) {
	rules := map[string]*structuralschema.Structural{}
	for _, kind := range Kinds() {
		eachRule(*schemas[kind]().structural, rules)
	}
	var valid, passed int
	for rule, s := range rules {
		r, server := rng.Stream(1, rule), cel.NewValidator(s, false, celconfig.PerCallLimit)
		for range 1000 {
			value := randomValue(r, s, rule)
			errs, _ := server.Validate(context.Background(), nil, s, value, nil, celconfig.RuntimeCELCostBudget)
			if len(errs) == 0 {
				valid++
			}
			if !new(quickrule.Checker).Passes(s, value) {
				continue
			}
			if passed++; len(errs) > 0 {
				t.Fatalf("%s: passed %v, of which the API server says %v", rule, value, errs)
			}
		}
	}
	if passed < valid*8/10 || valid == 0 {
		t.Errorf("it passed only %d of %d valid values", passed, valid)
	}
}
