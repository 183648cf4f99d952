package image

import (
	"debug/elf"
	"fmt"
	"os/exec"
	"slices"
	"strings"

	v1 "github.com/google/go-containerregistry/pkg/v1"
)

// OfHost is an image for tests, with busybox and some of this machine's programs.
// Its default command waits, and ends at once on SIGTERM.
func OfHost(names []string) (Image, error) {
	img := Image{files: map[string]file{}, config: v1.Config{
		Env: []string{"PATH=/bin"},
		Cmd: []string{"sh", "-c", "trap 'exit 0' TERM INT; while :; do sleep 86400 & wait; done"},
	}}
	applets, err := exec.Command("busybox", "--list").Output()
	if err != nil {
		return img, fmt.Errorf("listing busybox's commands: %w", err)
	}
	for _, applet := range strings.Fields(string(applets)) {
		img.files["/bin/"+applet] = file{link: "busybox"}
	}
	for _, name := range append(names, "busybox") {
		path, err := exec.LookPath(name)
		if err != nil {
			return img, err
		}
		img.files["/bin/"+name] = file{source: path}
		libraries, err := librariesOf(path)
		if err != nil {
			return img, err
		}
		for _, library := range libraries {
			img.files[library] = file{source: library}
		}
	}
	return img, nil
}

func librariesOf(program string) ([]string, error) {
	if dynamic, err := isDynamic(program); !dynamic {
		return nil, err
	}
	listing, err := exec.Command("ldd", program).Output()
	if err != nil {
		return nil, fmt.Errorf("ldd %s: %w", program, err)
	}
	return slices.DeleteFunc(strings.Fields(string(listing)), func(word string) bool { return word[0] != '/' }), nil
}

func isDynamic(program string) (bool, error) {
	f, err := elf.Open(program)
	if err != nil {
		return false, fmt.Errorf("%s is not a Linux program: %w", program, err)
	}
	defer f.Close()
	return slices.ContainsFunc(f.Progs, func(p *elf.Prog) bool { return p.Type == elf.PT_INTERP }), nil
}
