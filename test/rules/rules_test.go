// Package rules holds the whole checkout to the rules of docs/architecture.md that a compiler cannot.
package rules

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"regexp"
	"strings"
	"testing"
)

// sources maps the path of each Go file in the checkout to its text.
func sources(t *testing.T) map[string]string {
	checkout, texts := os.DirFS("../.."), map[string]string{}
	err := fs.WalkDir(checkout, ".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasPrefix(path, "test/rules/") {
			return err
		}
		text, err := fs.ReadFile(checkout, path)
		texts[path] = string(text)
		return err
	})
	if err != nil || texts["protocols/flooding/flooding.go"] == "" {
		t.Fatalf("cannot read the checkout: %v", err)
	}
	return texts
}

// forbidImports looks at the files under a folder, apart from their tests.
func forbidImports(t *testing.T, folder, pattern string) {
	t.Helper()
	forbidden := regexp.MustCompile(pattern)
	for path, text := range sources(t) {
		if !strings.HasPrefix(path, folder) || strings.HasSuffix(path, "_test.go") {
			continue
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, text, parser.ImportsOnly)
		if err != nil {
			t.Fatal(err)
		}
		for _, imported := range file.Imports {
			if forbidden.MatchString(imported.Path.Value) {
				t.Errorf("%s imports %s", path, imported.Path.Value)
			}
		}
	}
}

func TestBuiltInProtocolsUseOnlyWhatAUsersCan(t *testing.T) {
	forbidImports(t, "protocols/", `/internal/|k8s\.io/|^"(os|net|sync|unsafe|crypto/rand)"$`)
}

func TestAnalysisAndPresentationImportNoEngine(t *testing.T) {
	forbidImports(t, "internal/analysis/", `/internal/engine/`)
	forbidImports(t, "internal/present/", `/internal/engine/`)
}

func TestNoTestSkipsItselfOrReadsOutsideTheCheckout(t *testing.T) {
	skip, outside := regexp.MustCompile(`\b(t|tb|b|f)\.Skip(f|Now)?\(`), regexp.MustCompile(`\.\./shared\b`)
	for path, text := range sources(t) {
		if skip.MatchString(text) && !strings.HasPrefix(path, "internal/testneed/") {
			t.Errorf("%s skips a test: use testneed.Missing, which fails in CI", path)
		}
		if outside.MatchString(text) {
			t.Errorf("%s reads a folder beside the checkout", path)
		}
	}
}
