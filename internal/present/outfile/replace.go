package outfile

import (
	"errors"
	"os"
	"path/filepath"
)

// Replace gives a file new content in one step, so that a full disk cannot leave half of a file that the user wrote.
func Replace(path string, content []byte) error {
	path = withoutLinks(path)
	info, err := os.Stat(path)
	if err != nil {
		return os.WriteFile(path, content, 0o666)
	}
	next, err := os.CreateTemp(filepath.Dir(path), ".hoplab-*")
	if err != nil {
		return err
	}
	defer os.Remove(next.Name())
	_, err = next.Write(content)
	if err := errors.Join(err, next.Close(), os.Chmod(next.Name(), info.Mode().Perm())); err != nil {
		return err
	}
	return os.Rename(next.Name(), path)
}
