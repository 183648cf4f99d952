package sweep_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/hoplab/hoplab/internal/sweep"
)

func TestASweepFileMayBeYMLOrJSON(t *testing.T) {
	for _, name := range []string{"sweep.yaml", "sweep.yml", "sweep.json"} {
		folder := t.TempDir()
		if err := os.WriteFile(filepath.Join(folder, name), []byte(`{"manifests": ["lab.yaml"]}`), 0o666); err != nil {
			t.Fatal(err)
		}
		path, found := sweep.FindFile(folder)
		if _, named := sweep.FindFile("speed." + name); !found || !named {
			t.Fatalf("%s: found in a folder: %v; by name: %v", name, found, named)
		}
		if study, err := sweep.ReadFile(path); err != nil || study.Manifests[0] != filepath.Join(folder, "lab.yaml") {
			t.Errorf("%s: got %+v, %v", name, study, err)
		}
	}
}
