package experiment

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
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

// SeedMark, in the path of a trace, stands for the seed of each run.
const SeedMark = "{seed}"

// OpenTrace gives the movement file that is to stand in for a ConfigMap. A second path is its ns-2 activity file.
// With SeedMark in either, it opens nothing until a seed is known.
func OpenTrace(paths ...string) (*resolve.File, error) {
	if !slices.ContainsFunc(paths, isPattern) {
		return openFiles(paths)
	}
	return resolve.FileForEachSeed(strings.Join(paths, " and "), func(seed int64) (*resolve.File, error) {
		var own []string
		for _, path := range paths {
			own = append(own, strings.ReplaceAll(path, SeedMark, strconv.FormatInt(seed, 10)))
		}
		return openFiles(own)
	}), nil
}

// isPattern is false for a file that really has the mark in its name.
func isPattern(path string) bool {
	_, err := os.Stat(path)
	return err != nil && strings.Contains(path, SeedMark)
}

// TraceFiles lists the files that a trace's paths may stand for, with any seed.
func TraceFiles(paths string) (files []string) {
	for _, path := range SplitTracePaths(paths) {
		files = append(files, path)
		if isPattern(path) {
			matches, _ := filepath.Glob(strings.ReplaceAll(path, SeedMark, "*[0-9]")) // A path that is no pattern of Glob's matches nothing.
			files = append(files, matches...)
		}
	}
	return files
}

// FixedTraces gives one file for each stand-in, as a ConfigMap needs. It fails if Prepare has read one with several seeds.
func FixedTraces(standIns map[string]*resolve.File) (map[string]*resolve.File, error) {
	fixed := map[string]*resolve.File{}
	for _, name := range sortedKeys(standIns) {
		file := standIns[name]
		if len(file.BySeed) > 1 {
			return nil, problem.Problem{File: file.Name, Cause: "is a file for each seed, but on a cluster all seeds read one ConfigMap; run one seed at a time, or use `hoplab sweep --cluster`"}
		}
		fixed[name] = file
		for _, only := range file.BySeed {
			fixed[name] = only
		}
	}
	return fixed, nil
}

func openFiles(paths []string) (*resolve.File, error) {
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
