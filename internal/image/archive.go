// Package image writes container images as archives, with no daemon and no base image.
package image

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"

	"github.com/google/go-containerregistry/pkg/name"
	v1 "github.com/google/go-containerregistry/pkg/v1"
	"github.com/google/go-containerregistry/pkg/v1/empty"
	"github.com/google/go-containerregistry/pkg/v1/mutate"
	"github.com/google/go-containerregistry/pkg/v1/tarball"
	"github.com/google/renameio/v2"

	"github.com/hoplab/hoplab/internal/present/outfile"
)

// An Image has one layer. It records no time and no owner, so equal files give an equal archive.
type Image struct {
	files  map[string]file // by absolute path in the image
	config v1.Config
}

// A file is a copy of source, a symbolic link, or else a folder.
type file struct{ source, link string }

// Write saves the image as an archive that kind, containerd and Docker can load.
func (img Image) Write(out, tagName, arch string) error {
	tag, err := name.NewTag(tagName)
	if err != nil {
		return err
	}
	layer, err := img.layer()
	if err != nil {
		return err
	}
	built, err := mutate.ConfigFile(empty.Image, &v1.ConfigFile{OS: "linux", Architecture: arch, Config: img.config, RootFS: v1.RootFS{Type: "layers"}})
	if err != nil {
		return err
	}
	if built, err = mutate.AppendLayers(built, layer); err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(out), 0o755); err != nil {
		return err
	}
	if err := archiveKind.Check(out); err != nil {
		return fmt.Errorf("%s: %w", out, err)
	}
	archive, err := renameio.NewPendingFile(out, renameio.WithPermissions(0o644))
	if err != nil {
		return err
	}
	defer archive.Cleanup() //nolint:errcheck // It only removes the temporary file after a failure.
	if err := tarball.Write(tag, built, archive); err != nil {
		return err
	}
	return archive.CloseAtomicallyReplace()
}

// archiveKind goes by the first entry, which is the image's configuration under its digest.
var archiveKind = outfile.Matching("an image's archive", `^sha256:[0-9a-f]{64}\x00`)

func (img Image) layer() (v1.Layer, error) {
	files := maps.Clone(img.files)
	for _, folder := range []string{"/tmp", "/var/lib", "/var/run"} {
		files[folder] = file{}
	}
	for _, name := range slices.Collect(maps.Keys(files)) {
		for folder := path.Dir(name); folder != "/"; folder = path.Dir(folder) {
			files[folder] = file{}
		}
	}
	var contents bytes.Buffer
	archive := tar.NewWriter(&contents)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if err := files[name].writeTo(archive, name); err != nil {
			return nil, err
		}
	}
	if err := archive.Close(); err != nil {
		return nil, err
	}
	open := func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(contents.Bytes())), nil }
	return tarball.LayerFromOpener(open, tarball.WithCompressionLevel(gzip.BestSpeed), tarball.WithCompressedCaching)
}

func (f file) writeTo(archive *tar.Writer, name string) (err error) {
	header := tar.Header{Name: name[1:], Mode: 0o755, Typeflag: tar.TypeDir}
	var data []byte
	switch {
	case f.source != "":
		if data, err = os.ReadFile(f.source); err != nil {
			return err
		}
		header.Typeflag, header.Size = tar.TypeReg, int64(len(data))
	case f.link != "":
		header.Typeflag, header.Linkname = tar.TypeSymlink, f.link
	case name == "/tmp":
		header.Mode = 0o1777
	}
	if err := archive.WriteHeader(&header); err != nil {
		return err
	}
	_, err = archive.Write(data)
	return err
}
