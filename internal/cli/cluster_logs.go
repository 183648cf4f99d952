package cli

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/engine/cluster/kube"
	"github.com/hoplab/hoplab/internal/input/problem"
)

// checkFolder finds, before a long run, a path at which no folder can be made.
func checkFolder(path string) error {
	info, err := os.Stat(path)
	switch {
	case path == "":
		return errors.New("it needs the name of a folder")
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return err
	case !info.IsDir():
		return fmt.Errorf("%s is not a folder", path)
	}
	return nil
}

// fetchLogs is --logs on a cluster. It reads them from the evidence, since the pods may have gone. Its failure does not change the verdict.
func fetchLogs(ctx context.Context, c *console, cluster *kube.Cluster, sessions []*v1alpha1.MulticastSession, folder string) {
	ctx, cancel := context.WithTimeout(ctx, fetchTimeout)
	defer cancel()
	ended := slices.DeleteFunc(slices.Clone(sessions), func(s *v1alpha1.MulticastSession) bool { return !s.Status.Phase.Finished() })
	// Sessions on one topology share its programs, and the one that ended last has the most of their logs.
	slices.SortStableFunc(ended, func(a, b *v1alpha1.MulticastSession) int {
		return a.Status.Run.EndTime.Compare(b.Status.Run.EndTime.Time)
	})
	var written []string
	for _, session := range ended {
		own := folder
		if slices.ContainsFunc(ended, func(other *v1alpha1.MulticastSession) bool { return other.Namespace != session.Namespace }) {
			own = filepath.Join(folder, session.Namespace)
		}
		paths, err := fetchLogsOf(ctx, c, cluster, session, own)
		if err != nil {
			c.warnings(problem.Of(fmt.Errorf("--logs: %w", err)))
		}
		written = append(written, paths...)
	}
	slices.Sort(written)
	if logs := len(slices.Compact(written)); logs > 0 {
		c.tick("Wrote %s to %s", count(logs, "log", "logs"), folder)
	}
}

func fetchLogsOf(ctx context.Context, c *console, cluster *kube.Cluster, session *v1alpha1.MulticastSession, folder string) (written []string, err error) {
	kept, err := fetchRun(ctx, cluster, session, session.Status.Run.Number)
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return nil, err
	}
	prefix := ""
	if kept.seed() != "" {
		prefix = "seed-" + kept.seed() + "."
	}
	kept.warnOfGaps(c)
	return kept.writeLogs(folder, prefix)
}
