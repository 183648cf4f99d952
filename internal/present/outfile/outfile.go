// Package outfile keeps a command's outputs from replacing one of its inputs, each other, or a file of another kind.
// A command claims every path that it will write, before it does any work.
package outfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Set is the files of one command. The zero value is ready.
type Set struct{ uses []use }

type use struct {
	// role finishes the sentence "The file is ...".
	role string
	// path has no link in it, and info is nil if nothing is there yet.
	path string
	info fs.FileInfo
}

const input = "an input"

// Reads notes files that the command reads.
func (s *Set) Reads(paths ...string) {
	for _, path := range paths {
		s.uses = append(s.uses, useOf(path, input))
	}
}

// Streams notes the command's standard input and output, which a shell may have taken from files.
func (s *Set) Streams(in io.Reader, out io.Writer) {
	if file, ok := in.(*os.File); ok {
		s.addOpen(file, input)
	}
	if file, ok := out.(*os.File); ok {
		s.addOpen(file, "where standard output goes")
	}
}

func (s *Set) addOpen(file *os.File, role string) {
	if info, err := file.Stat(); err == nil {
		s.uses = append(s.uses, use{role: role, info: info})
	}
}

// Claim reserves a path for what a flag writes. Its error, which names both, says why the path will not do.
func (s *Set) Claim(flag, path string, kind Kind) error {
	if info, _ := os.Stat(path); isStream(path, info) {
		return nil
	}
	return s.claim(flag, path, kind, s.uses)
}

// ClaimToEdit is Claim for a file of which the command changes only its own part, so that it may be an input too.
// The command must see for itself whether the file has such a part.
func (s *Set) ClaimToEdit(flag, path string) error {
	if info, _ := os.Stat(path); isStream(path, info) {
		return fmt.Errorf("%s %s: is not a plain file", flag, path)
	}
	outputs := slices.DeleteFunc(slices.Clone(s.uses), func(u use) bool { return u.role == input })
	return s.claim(flag, path, Kind{Begins: func([]byte) bool { return true }}, outputs)
}

func (s *Set) claim(flag, path string, kind Kind, others []use) error {
	claimed := useOf(path, "also written by "+flag)
	for _, other := range others {
		if claimed.isSameFile(other) {
			return fmt.Errorf("%s %s: the file is %s, so it is left alone; give another name", flag, path, other.role)
		}
	}
	if err := kind.Check(path); err != nil {
		return fmt.Errorf("%s %s: %w", flag, path, err)
	}
	s.uses = append(s.uses, claimed)
	return nil
}

// isStream reports whether writing to a path replaces nothing, as with a pipe or /dev/stdout.
func isStream(path string, info fs.FileInfo) bool {
	return info != nil && !info.IsDir() && (!info.Mode().IsRegular() || strings.HasPrefix(path, "/dev/std") || strings.HasPrefix(path, "/dev/fd/"))
}

func useOf(path, role string) use {
	info, _ := os.Stat(path)
	return use{role: role, path: withoutLinks(path), info: info}
}

func (u use) isSameFile(other use) bool {
	if u.info != nil && other.info != nil {
		return os.SameFile(u.info, other.info)
	}
	return u.path == other.path
}

// withoutLinks gives the place that a write to the path would reach, though nothing may be there yet.
func withoutLinks(path string) string {
	const mostLinks = 40
	for range mostLinks {
		folder, name := filepath.Split(path)
		if resolved, err := filepath.EvalSymlinks(folder + "."); err == nil {
			path = filepath.Join(resolved, name)
		}
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(target) {
			target = filepath.Join(filepath.Dir(path), target)
		}
		path = target
	}
	if absolute, err := filepath.Abs(path); err == nil {
		return absolute
	}
	return path
}

// Kind is a sort of file that a command writes. It may replace an earlier one of its own sort, or an empty file.
type Kind struct {
	// Name finishes the sentence "The file is not ...".
	Name string
	// Begins reports whether a file's first bytes, of which it gets up to 4 KiB, are those of this sort.
	Begins func(head []byte) bool
}

// Check says why a file of the kind cannot be written to a path, and is nil if it can.
func (k Kind) Check(path string) error {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		if _, err := os.Stat(filepath.Dir(path)); err != nil {
			return fmt.Errorf("cannot write it, because there is no folder %s", filepath.Dir(path))
		}
		return nil
	case err != nil:
		return errors.Unwrap(err)
	case info.IsDir():
		return errors.New("is a folder; name a file")
	case isStream(path, info):
		return nil
	}
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		return errors.Unwrap(err)
	}
	defer file.Close()
	head, err := io.ReadAll(io.LimitReader(file, 4<<10))
	if err == nil && len(head) > 0 && !k.Begins(head) {
		return fmt.Errorf("the file exists and is not %s, so it is left alone; give another name", k.Name)
	}
	return err
}
