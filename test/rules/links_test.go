package rules

import (
	"io/fs"
	"os"
	"path"
	"regexp"
	"strings"
	"testing"
)

var (
	fenced      = regexp.MustCompile("(?s)```.*?```")
	heading     = regexp.MustCompile(`(?m)^#+ (.*)$`)
	link        = regexp.MustCompile(`\]\(([^):]+)\)`)
	notInAnchor = regexp.MustCompile(`[^\pL\pN _-]`)
	namedPage   = regexp.MustCompile(`\bdocs/[\w/-]+\.md\b`)
)

func TestEveryLinkToAPageLeadsSomewhere(t *testing.T) {
	checkout := os.DirFS("../..")
	err := fs.WalkDir(checkout, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && (name == ".git" || name == "dist"):
			return fs.SkipDir
		case path.Ext(name) == ".md":
			for _, match := range link.FindAllStringSubmatch(proseOf(t, checkout, name), -1) {
				checkLink(t, checkout, name, match[1])
			}
		case path.Ext(name) == ".go" || path.Ext(name) == ".yaml":
			for _, page := range namedPage.FindAllString(proseOf(t, checkout, name), -1) {
				checkLink(t, checkout, name, "/"+page)
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func checkLink(t *testing.T, checkout fs.FS, from, target string) {
	file, anchor, _ := strings.Cut(target, "#")
	switch {
	case file == "":
		file = from
	case path.IsAbs(file):
		file = file[1:]
	default:
		file = path.Join(path.Dir(from), file)
	}
	if _, err := fs.Stat(checkout, file); err != nil {
		t.Errorf("%s: there is no %s", from, target)
		return
	}
	if anchor == "" {
		return
	}
	for _, match := range heading.FindAllStringSubmatch(proseOf(t, checkout, file), -1) {
		if strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(match[1]), ""), " ", "-") == anchor {
			return
		}
	}
	t.Errorf("%s: there is no heading for %s", from, target)
}

func proseOf(t *testing.T, checkout fs.FS, name string) string {
	text, err := fs.ReadFile(checkout, name)
	if err != nil {
		t.Fatal(err)
	}
	return fenced.ReplaceAllString(string(text), "")
}
