package quickrule

import (
	"net/netip"
	"regexp"
	"slices"
	"strings"
	"time"
)

// apply works out a function of one value, which CEL writes as name(v) or as v.name().
func apply(name string, v value) value {
	switch {
	case name == "duration" && v.kind == text:
		if d, err := time.ParseDuration(v.text); err == nil {
			return value{kind: duration, duration: d}
		}
	case name == "isIP" && v.kind == text:
		address, err := netip.ParseAddr(v.text)
		return truth(err == nil && address.Zone() == "" && !address.Is4In6())
	case name == "size" && v.kind == list:
		return numberOf(float64(len(v.items)))
	case name == "isSorted" && v.kind == list:
		var inOrder []value
		for i, item := range v.items {
			inOrder = append(inOrder, compare("<=", v.items[max(i-1, 0)], item))
		}
		return summarise("all", inOrder)
	}
	return value{}
}

// applyToTwo works out an operator, or a method with one argument.
func applyToTwo(name string, a, b value) value {
	texts := a.kind == text && b.kind == text
	switch name {
	case "==", "!=", "<", "<=", ">", ">=":
		return compare(name, a, b)
	case "+":
		if sum := a.duration + b.duration; a.kind == duration && b.kind == duration && min(a.duration, b.duration, sum) >= 0 {
			return value{kind: duration, duration: sum}
		}
	case "[":
		if i := int(b.number); a.kind == list && b.kind == number && float64(i) == b.number && i >= 0 && i < len(a.items) {
			return a.items[i]
		}
	case "in":
		if b.kind == list && a.kind != unknown {
			var equal []value
			for _, item := range b.items {
				equal = append(equal, compare("==", a, item))
			}
			return summarise("exists", equal)
		}
	case "startsWith":
		if texts {
			return truth(strings.HasPrefix(a.text, b.text))
		}
	case "matches":
		if matched, err := regexp.MatchString(b.text, a.text); texts && err == nil {
			return truth(matched)
		}
	}
	return value{}
}

// summarise gives the result of a macro, from that of its expression for each item.
func summarise(macro string, results []value) value {
	trues, known := count(results)
	switch {
	case macro == "map" && !slices.ContainsFunc(results, func(v value) bool { return v.kind == unknown }):
		return value{kind: list, items: results}
	case !known:
		return value{}
	case macro == "all":
		return truth(trues == len(results))
	case macro == "exists":
		return truth(trues > 0)
	default:
		return truth(trues == 1)
	}
}
