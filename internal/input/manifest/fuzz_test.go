package manifest

import (
	"encoding/json"
	"testing"

	"github.com/hoplab/hoplab/internal/input/problem"
)

// FuzzLoad holds that any bytes give objects or problems that name the file, and that a valid object,
// once written out, is valid again.
func FuzzLoad(f *testing.F) {
	for _, test := range faulty {
		f.Add(test.text)
	}
	for _, text := range untidy() {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		objects, err := objectsOf(text)
		for _, p := range problem.Of(err) {
			if p.File == "" || p.Cause == "" {
				t.Errorf("a problem lacks its file or cause: %v", p)
			}
		}
		if err != nil {
			return
		}
		written, err := json.Marshal([]any{objects.Topologies, objects.Terminals, objects.Sessions, objects.ConfigMaps})
		if err == nil {
			_, err = objectsOf(string(written))
		}
		if err != nil {
			t.Errorf("%s\nis refused: %v", written, err)
		}
	})
}
