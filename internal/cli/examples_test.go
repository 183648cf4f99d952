package cli_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/hoplab/hoplab/internal/cli"
	"github.com/hoplab/hoplab/internal/input/manifest"
)

var podTemplate = regexp.MustCompile(`(?m)^[^#]*\btemplate:`)

// An example with a pod template needs a cluster for its programs, so it is only validated.
func TestExamplesPass(t *testing.T) {
	files, _ := filepath.Glob("../../examples/*.yaml")
	for _, file := range append(files, "../../examples/kustomize") {
		t.Run(filepath.Base(file), func(t *testing.T) {
			t.Parallel()
			command := "run"
			if text, _ := os.ReadFile(file); podTemplate.Match(text) {
				command = "validate"
			}
			if got := expect(t, cli.ExitPassed, "", command, file); strings.Contains(got.err, "warning:") {
				t.Error(got.err)
			}
		})
	}
}

func TestTheManualsExamplesAreOneExperimentThatPasses(t *testing.T) {
	text, err := os.ReadFile("../../docs/api.md")
	if err != nil {
		t.Fatal(err)
	}
	var documents []string
	for _, match := range regexp.MustCompile("(?s)```yaml\n(apiVersion: hoplab.*?)```").FindAllSubmatch(text, -1) {
		documents = append(documents, string(match[1]))
	}
	expect(t, cli.ExitPassed, strings.Join(documents, "---\n"), "run", "-")
}

func TestInitWritesAnExperimentThatPassesAndNeverOverwrites(t *testing.T) {
	t.Chdir(t.TempDir())
	contains(t, expect(t, cli.ExitPassed, "", "init").out, "hoplab run experiment.yaml")
	expect(t, cli.ExitPassed, "", "run", "experiment.yaml")
	contains(t, expect(t, cli.ExitPassed, "", "init", "my lab/").out, "hoplab run 'my lab/experiment.yaml'")
	mine := save(t, "mine.yaml", "mine")
	contains(t, expect(t, cli.ExitBadInput, "", "init", mine).err, "exists")
	if text, _ := os.ReadFile(mine); string(text) != "mine" {
		t.Error("the file was overwritten")
	}
}

func TestTheSchemaAcceptsTheStarterAndRefusesAnUnknownField(t *testing.T) {
	documents, err := manifest.Parse("starter", []byte(expect(t, cli.ExitPassed, "", "init", "-").out))
	if err != nil {
		t.Fatal(err)
	}
	compiler := jsonschema.NewCompiler()
	text, err := jsonschema.UnmarshalJSON(strings.NewReader(expect(t, cli.ExitPassed, "", "schema").out))
	if err != nil || compiler.AddResource("hoplab.json", text) != nil {
		t.Fatal(err)
	}
	schema := compiler.MustCompile("hoplab.json")
	for _, d := range documents {
		if err := schema.Validate(d.Content); err != nil {
			t.Error(err)
		}
		if d.Set("spec.colour", "red") != nil || schema.Validate(d.Content) == nil {
			t.Errorf("%s: an unknown field passes", d.Object())
		}
	}
}

func TestVersionAndCompletion(t *testing.T) {
	contains(t, expect(t, cli.ExitPassed, "", "--version").out, "hoplab version ")
	contains(t, expect(t, cli.ExitPassed, "", "completion", "bash").out, "__start_hoplab")
	contains(t, expect(t, cli.ExitPassed, "", "__complete", "run", "-o", "").out, "table json yaml")
}
