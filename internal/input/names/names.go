// Package names turns the ids in other tools' files into names that Kubernetes accepts.
package names

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// longest is the limit on a host name.
const longest = 63

// Distinct gives each id a name of its own that starts with the prefix. An id that is already a name keeps it.
// Others that would clash end in a digest, so that no name depends on the order of ids that differ.
func Distinct(prefix string, ids []string) []string {
	names, wanted := make([]string, len(ids)), map[string]int{}
	for i, id := range ids {
		names[i] = cut(prefix+cmp.Or(Plain(id), "x"), longest)
		wanted[names[i]]++
	}
	taken := map[string]bool{}
	keeps := func(i int) bool { return !taken[names[i]] && (wanted[names[i]] == 1 || names[i] == prefix+ids[i]) }
	var clashing []int
	for i, name := range names {
		if keeps(i) {
			taken[name] = true
		} else {
			clashing = append(clashing, i)
		}
	}
	attempts := map[string]int{}
	for _, i := range clashing {
		for stem := cut(names[i], longest-7); ; {
			digest := sha256.Sum256(fmt.Append(nil, attempts[ids[i]], " ", ids[i]))
			attempts[ids[i]]++
			if names[i] = fmt.Sprintf("%s-%x", stem, digest[:3]); !taken[names[i]] {
				break
			}
		}
		taken[names[i]] = true
	}
	return names
}

func cut(name string, most int) string { return strings.TrimRight(name[:min(len(name), most)], "-") }

// Plain keeps an id's letters and digits, with no accents, and puts one hyphen for each run of all else.
func Plain(id string) string {
	bare := strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKD.String(id))
	words := strings.FieldsFunc(bare, func(r rune) bool { return (r < 'a' || r > 'z') && (r < '0' || r > '9') })
	return strings.Join(words, "-")
}
