package experiment

import (
	"os"
	"strings"

	"github.com/hoplab/hoplab/internal/input/manifest"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/input/resolve"
)

// SplitTracePaths parts a movement file's path from its activity file's, which may follow a comma.
func SplitTracePaths(paths string) []string {
	if _, err := os.Stat(paths); err == nil {
		return []string{paths}
	}
	return strings.SplitN(paths, ",", 2)
}

// OpenTrace gives the movement file that is to stand in for a ConfigMap. A second path is its ns-2 activity file.
func OpenTrace(paths ...string) (*resolve.File, error) {
	var files []*resolve.File
	for _, path := range paths {
		file := &resolve.File{Name: path, Path: path}
		if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() { // A pipe can be read only once.
			if file.Data, err = manifest.ReadFile(path); err != nil {
				return nil, err
			}
			file.Path = ""
		}
		files = append(files, file)
	}
	if len(files) == 1 {
		return files[0], nil
	}
	joined, err := files[0].WithActivity(files[1])
	if err != nil {
		return nil, problem.Problem{File: strings.Join(paths, " and "), Cause: err.Error()}
	}
	return joined, nil
}
