package manifest_test

import (
	"strings"
	"testing"

	"github.com/hoplab/hoplab/internal/input/manifest"
	"github.com/hoplab/hoplab/internal/input/problem"
)

func TestWhatIsFarTooLargeGivesOneProblemWithTheLimit(t *testing.T) {
	for items, want := range map[int]string{20_000: "10000", manifest.MaxDocumentValues: "past the limit of 2500000"} {
		documents, err := manifest.Parse("in.yaml", []byte("apiVersion: hoplab.dev/v1alpha1\nkind: RadioTopology\nmetadata: {name: t}\nspec: {links: ["+strings.Repeat("a,", items)+"]}"))
		if err == nil {
			_, err = documents.Objects()
		}
		if problems := problem.Of(err); len(problems) != 1 || !strings.Contains(err.Error(), want) {
			t.Errorf("%d links: got %d problems, %.200v; want %q", items, len(problems), err, want)
		}
	}
}
