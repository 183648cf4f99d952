package image

import (
	"archive/tar"
	"bytes"
	"debug/elf"
	"encoding/binary"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-containerregistry/pkg/name"
	"github.com/google/go-containerregistry/pkg/v1/mutate"
	"github.com/google/go-containerregistry/pkg/v1/tarball"
	"github.com/google/go-containerregistry/pkg/v1/validate"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// program writes the smallest ELF file with one segment.
func program(t *testing.T, name string, segment elf.ProgType, modified time.Time) string {
	header := elf.Header64{Ident: [16]byte{0x7f, 'E', 'L', 'F', 2, 1, 1}, Version: 1, Phoff: 64, Phentsize: 56, Phnum: 1}
	data := must(binary.Append(must(binary.Append(nil, binary.LittleEndian, header)), binary.LittleEndian, elf.Prog64{Type: uint32(segment)}))
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	if err := os.Chtimes(path, modified, modified); err != nil {
		t.Fatal(err)
	}
	return path
}

func build(t *testing.T, programs ...string) string {
	out := filepath.Join(t.TempDir(), "dist", "image.tar")
	if err := must(OfPrograms(programs)).Write(out, "hoplab:dev", "amd64"); err != nil {
		t.Fatal(err)
	}
	return out
}

func TestEqualProgramsGiveEqualArchives(t *testing.T) {
	now, past := time.Now(), time.Unix(1e9, 0)
	first := build(t, program(t, "a", elf.PT_LOAD, now), program(t, "b", elf.PT_LOAD, now))
	second := build(t, program(t, "b", elf.PT_LOAD, past), program(t, "a", elf.PT_LOAD, past))
	if !bytes.Equal(must(os.ReadFile(first)), must(os.ReadFile(second))) {
		t.Error("the archives differ")
	}
}

func TestANonRootUserCanRunThePrograms(t *testing.T) {
	tag := must(name.NewTag("hoplab:dev"))
	img := must(tarball.ImageFromPath(build(t, program(t, "operator", elf.PT_LOAD, time.Now())), &tag))
	if err := validate.Image(img); err != nil {
		t.Error(err)
	}
	if user := must(img.ConfigFile()).Config.User; user != "65532:65532" {
		t.Errorf("the user is %q", user)
	}
	var programs []string
	files := tar.NewReader(mutate.Extract(img))
	for header, err := files.Next(); err == nil; header, err = files.Next() {
		if header.Typeflag == tar.TypeReg && header.Mode == 0o755 {
			programs = append(programs, header.Name)
		}
	}
	if !slices.Equal(programs, []string{"operator"}) {
		t.Errorf("the programs are %v", programs)
	}
}

func TestADynamicProgramIsRefused(t *testing.T) {
	_, err := OfPrograms([]string{program(t, "operator", elf.PT_INTERP, time.Now())})
	if err == nil || !strings.Contains(err.Error(), "CGO_ENABLED=0") {
		t.Errorf("got %v", err)
	}
}
