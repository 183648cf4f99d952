package scenario

import "regexp"

// CheckMetric is a number to be read from a check's output.
type CheckMetric struct{ Name, Pattern string }

// Compile gives the pattern, in which ^ and $ match at each line, as they do for grep.
func (m CheckMetric) Compile() (*regexp.Regexp, error) {
	if _, err := regexp.Compile(m.Pattern); err != nil { // So that the error quotes only what the user wrote.
		return nil, err
	}
	return regexp.Compile("(?m)" + m.Pattern)
}
