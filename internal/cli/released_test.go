package cli_test

import (
	"compress/gzip"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/yaml"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/cli"
)

// Each file is what a release printed: 5348dbc for fading and checks, and 8fac1eb for the rest. None may ever be made again.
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

func TestObjectsStoredByAReleaseOpenWhole(t *testing.T) {
	virtual, _ := filepath.Glob("testdata/released/*.gz")
	for _, file := range append(virtual, "testdata/released/local/checks.yaml.gz") {
		var list struct{ Items []json.RawMessage }
		if err := yaml.Unmarshal([]byte(unzipped(t, file)), &list); err != nil || len(list.Items) == 0 {
			t.Fatalf("%s holds no objects: %v", file, err)
		}
		for _, item := range list.Items {
			if err := openStrictly(item); err != nil {
				t.Errorf("%s: %v", file, err)
			}
		}
	}
}

// openStrictly fails if today's types have no place for a field of the object.
func openStrictly(object []byte) error {
	var header metav1.TypeMeta
	if err := json.Unmarshal(object, &header); err != nil {
		return err
	}
	switch header.Kind {
	case v1alpha1.KindRadioTopology:
		return yaml.UnmarshalStrict(object, new(v1alpha1.RadioTopology))
	case v1alpha1.KindTerminal:
		return yaml.UnmarshalStrict(object, new(v1alpha1.Terminal))
	case v1alpha1.KindMulticastSession:
		return yaml.UnmarshalStrict(object, new(v1alpha1.MulticastSession))
	}
	return nil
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
