package textfile_test

import (
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/hoplab/hoplab/internal/input/textfile"
)

func wide(text string, bigEndian bool) string {
	var b []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		if bigEndian {
			unit = unit<<8 | unit>>8
		}
		b = append(b, byte(unit), byte(unit>>8))
	}
	return string(b)
}

func TestEveryWayOfSavingGivesTheSameText(t *testing.T) {
	const text = "# Tromsø 📡\nx: 1\n"
	windows := strings.ReplaceAll(text, "\n", "\r\n")
	for name, saved := range map[string]string{
		"plain":                 text,
		"marked":                "\ufeff" + text,
		"joined marked files":   "\ufeff# Tromsø 📡\n\ufeffx: 1\n",
		"CRLF":                  windows,
		"CR":                    strings.ReplaceAll(text, "\n", "\r"),
		"UTF-16LE":              wide("\ufeff"+windows, false),
		"UTF-16BE":              wide("\ufeff"+text, true),
		"UTF-16LE with no mark": wide(text, false),
		"UTF-16BE with no mark": wide(text, true),
	} {
		if got, err := textfile.Decode([]byte(saved)); err != nil || string(got) != text {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestWhatIsNotTextIsRefused(t *testing.T) {
	for saved, want := range map[string]string{
		"one\ntwo\x00":                  "line 2: a zero byte",
		wide("\ufeffabc", false)[:5]:    "half a character",
		"\xff\xfe\x00\x00a\x00\x00\x00": "not text in UTF-8 or UTF-16",
	} {
		if _, err := textfile.Decode([]byte(saved)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", saved, err, want)
		}
	}
}
