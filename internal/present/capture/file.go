package capture

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"math/bits"
	"os"
	"path/filepath"
	"slices"

	"github.com/hoplab/hoplab/internal/present/outfile"
)

// File is a capture on its way to a path. What is there stays as it was until Keep.
type File struct {
	*os.File
	// target is "" once the file is in its place, and for a pipe or a device.
	target string
}

// Create refuses to replace a file that is not a capture, such as a manifest named by mistake.
func Create(path string) (*File, error) {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		path = resolved
	}
	if err := Kind.Check(path); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	mode := fs.FileMode(0o666)
	if info, err := os.Stat(path); err == nil {
		if !info.Mode().IsRegular() {
			file, err := os.OpenFile(path, os.O_WRONLY, 0)
			return &File{File: file}, err
		}
		mode = info.Mode().Perm()
	}
	folder, _ := filepath.Split(path)
	file, err := os.OpenFile(folder+".hoplab-"+rand.Text()+".pcapng", os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return nil, fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	return &File{File: file, target: path}, nil
}

// Kind is a capture in pcapng or pcap.
var Kind = outfile.Kind{Name: "a capture", Begins: func(head []byte) bool {
	const pcap, nanosecondPcap = 0xa1b2c3d4, 0xa1b23c4d
	if len(head) < 4 {
		return false
	}
	magics, magic := []uint32{blockSection, pcap, nanosecondPcap}, order.Uint32(head)
	return slices.Contains(magics, magic) || slices.Contains(magics, bits.ReverseBytes32(magic))
}}

// Keep puts the file in its place, where it can still be written to.
func (f *File) Keep() error {
	if f.target == "" {
		return nil
	}
	err := os.Rename(f.Name(), f.target)
	if err == nil {
		f.target = ""
	}
	return err
}

// Close also removes a file that was not kept.
func (f *File) Close() error {
	err := f.File.Close()
	if f.target != "" {
		err = errors.Join(err, os.Remove(f.Name()))
	}
	return err
}
