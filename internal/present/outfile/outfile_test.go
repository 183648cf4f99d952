package outfile_test

import (
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/internal/present/outfile"
)

func TestAnOutputReplacesOnlyItsOwnKind(t *testing.T) {
	t.Chdir(t.TempDir())
	write := func(name, text string) error { return os.WriteFile(name, []byte(text), 0o666) }
	err := errors.Join(
		write("moves.xml", `<?xml version="1.0"?><fcd-export/>`), write("other.xml", `<?xml version="1.0"?><routes/>`), write("empty", ""),
		write("old.xml", "<?xml version=\"1.0\"?>\n<testsuites name=\"hoplab\">"), write("printed", ""), os.Mkdir("folder", 0o777),
		os.Link("moves.xml", "hard"), os.Symlink("moves.xml", "soft"), os.Symlink("page.html", "dangling"), os.Symlink(".", "here"),
	)
	if err != nil {
		t.Fatal(err)
	}
	stdout, err := os.Open("printed")
	if err != nil {
		t.Fatal(err)
	}
	defer stdout.Close()
	for path, want := range map[string]string{
		"new.xml": "", "old.xml": "", "empty": "", os.DevNull: "",
		"moves.xml": "an input", "hard": "an input", "soft": "an input", "folder/../moves.xml": "an input", "absent.yaml": "an input",
		"page.html": "also written by --report", "dangling": "also written by --report", "here/page.html": "also written by --report",
		"printed": "where standard output goes", "other.xml": "is not JUnit XML", "folder": "is a folder", "none/new.xml": "there is no folder none",
	} {
		var files outfile.Set
		files.Reads("moves.xml", "absent.yaml")
		files.Streams(nil, stdout)
		if err := errors.Join(files.Claim("--report", "page.html", outfile.Page), files.Claim("--pcap", os.DevNull, outfile.Page)); err != nil {
			t.Fatal(err)
		}
		err := files.Claim("--junit", path, outfile.JUnit)
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", path, err, want)
		}
	}
}
