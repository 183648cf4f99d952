package output

import (
	"io"
	"os"
	"strings"
	"unicode"

	"golang.org/x/term"
)

// Style says what a stream can show. The zero value is plain text.
type Style struct {
	// Terminal allows a line to be redrawn.
	Terminal bool
	Colour   bool
}

// StyleOf gives colour only to a terminal, and not if NO_COLOR is set.
func StyleOf(w io.Writer) Style {
	file, ok := w.(*os.File)
	terminal := ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
	return Style{Terminal: terminal, Colour: terminal && os.Getenv("NO_COLOR") == ""}
}

func (s Style) paint(code, text string) string {
	if !s.Colour {
		return text
	}
	return "\x1b[" + code + "m" + text + "\x1b[0m"
}

// Bold marks a heading.
func (s Style) Bold(text string) string { return s.paint("1", text) }

// Red marks an error.
func (s Style) Red(text string) string { return s.paint("31", text) }

// Yellow marks a warning.
func (s Style) Yellow(text string) string { return s.paint("33", text) }

// Mark is a tick or a cross.
func (s Style) Mark(ok bool) string {
	if ok {
		return s.paint("32", "✓")
	}
	return s.Red("✗")
}

// Plain replaces control characters, so that text from a manifest cannot drive the terminal.
func Plain(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case unicode.IsControl(r):
			return unicode.ReplacementChar
		}
		return r
	}, text)
}
