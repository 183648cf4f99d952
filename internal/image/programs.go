package image

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"

	v1 "github.com/google/go-containerregistry/pkg/v1"
)

// OfPrograms is an image with static programs at its root, which run as a user who is not root.
func OfPrograms(paths []string) (Image, error) {
	img := Image{files: map[string]file{}, config: v1.Config{User: "65532:65532", Env: []string{"PATH=/"}, Cmd: []string{"/hoplab"}}}
	for _, path := range paths {
		if dynamic, err := isDynamic(path); err != nil {
			return img, err
		} else if dynamic {
			return img, fmt.Errorf("%s needs a C library, which the image lacks: build it with CGO_ENABLED=0", path)
		}
		img.files["/"+filepath.Base(path)] = file{source: path}
	}
	return img, nil
}

// Build compiles into a folder the programs that the chart runs, and lists them. mainPackage calls hoplab.Main,
// which a build tag turns into each program that must know the protocols.
func Build(ctx context.Context, mainPackage, arch, folder string, log io.Writer) (paths []string, err error) {
	const plugin = "github.com/hoplab/hoplab/cni-plugin/cmd/"
	for _, program := range []struct{ name, source, tag string }{
		{"hoplab", mainPackage, ""},
		{"operator", mainPackage, "hoplab_operator"},
		{"medium", mainPackage, "hoplab_medium"},
		{"sidecar", mainPackage, "hoplab_sidecar"},
		{"hoplab-cni", plugin + "hoplab-cni", ""},
		{"installer", plugin + "installer", ""},
	} {
		path := filepath.Join(folder, program.name)
		// With a profile, Go would compile every dependency once more.
		build := exec.CommandContext(ctx, "go", "build", "-pgo=off", "-ldflags=-s -w", "-tags="+program.tag, "-o", path, program.source)
		build.Env, build.Stderr = append(os.Environ(), "CGO_ENABLED=0", "GOOS=linux", "GOARCH="+arch), log
		if err := build.Run(); err != nil {
			return nil, fmt.Errorf("building the %s from %s: %w", program.name, program.source, err)
		}
		paths = append(paths, path)
	}
	return paths, nil
}
