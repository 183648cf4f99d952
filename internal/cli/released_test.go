package cli_test

import (
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/internal/cli"
)

// Each file is what the release 8fac1eb printed for one of its examples. None may ever be made again.
func TestResultsSavedByTheReleaseStillRunAndServeAsABaseline(t *testing.T) {
	files, _ := filepath.Glob("testdata/released/*.gz")
	if len(files) == 0 {
		t.Fatal("there are no saved results")
	}
	for _, file := range files {
		t.Run(filepath.Base(file), func(t *testing.T) {
			t.Parallel()
			saved := save(t, strings.TrimSuffix(filepath.Base(file), ".gz"), unzipped(t, file))
			// A corrected result may count as a regression, which is no break.
			expect(t, cli.ExitPassed, "", "run", saved)
			got := hoplab(t.Context(), "", "run", saved, "--baseline", saved)
			if got.status == cli.ExitBadInput || strings.Contains(got.err, "warning:") || strings.Contains(got.out, "deliveryRatio is") {
				t.Errorf("exit status %d:\n%s%s", got.status, got.out, got.err)
			}
			contains(t, got.out, "METRIC VALUE BASELINE")
		})
	}
}

func unzipped(t *testing.T, path string) string {
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	reader, err := gzip.NewReader(file)
	if err != nil {
		t.Fatal(err)
	}
	text, err := io.ReadAll(reader)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}
