package outfile

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// File is an output on its way to a path. What is there stays as it was until Keep.
type File struct {
	*os.File
	// target is "" once the file is in its place, and for a pipe or a device.
	target string
}

// Create refuses to replace a file of another kind, such as a manifest named by mistake.
func (k Kind) Create(path string) (*File, error) {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		path = resolved
	}
	if err := k.Check(path); err != nil {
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
	file, err := os.OpenFile(folder+".hoplab-"+rand.Text()+filepath.Ext(path), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return nil, fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	return &File{File: file, target: path}, nil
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
