package capture

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/bits"
	"os"
	"path/filepath"
	"slices"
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
	mode := fs.FileMode(0o666)
	switch info, err := os.Stat(path); {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, fmt.Errorf("%s is a folder; name a file", path)
	case !info.Mode().IsRegular():
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		return &File{File: file}, err
	default:
		if err := checkReplaceable(path); err != nil {
			return nil, err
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

func checkReplaceable(path string) error {
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		return err
	}
	defer file.Close()
	var head [4]byte
	if _, err := io.ReadFull(file, head[:]); errors.Is(err, io.EOF) {
		return nil
	}
	const pcap, nanosecondPcap = 0xa1b2c3d4, 0xa1b23c4d
	magics, magic := []uint32{blockSection, pcap, nanosecondPcap}, order.Uint32(head[:])
	if !slices.Contains(magics, magic) && !slices.Contains(magics, bits.ReverseBytes32(magic)) {
		return fmt.Errorf("%s exists and is not a capture, so it is left alone; give another name", path)
	}
	return nil
}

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
