package outfile

import "regexp"

// The kinds of file that more than one package has to know.
var (
	JUnit = Matching("JUnit XML", `^\x{feff}?\s*(<\?xml[^>]*>\s*)?(<!--(?s:.*?)-->\s*)*<testsuites?[\s>/]`)
	Page  = Matching("HTML from hoplab", `^<!DOCTYPE html>(?s:.*)<title>[^<]*hoplab`)
)

// Matching is the kind of text file whose beginning a regular expression matches.
func Matching(name, pattern string) Kind {
	return Kind{Name: name, Begins: func(head []byte) bool { return regexp.MustCompile(pattern).Match(head) }}
}
