package sweep

import (
	"fmt"
	"strings"

	"github.com/hoplab/hoplab/internal/engine/experiment"
	"github.com/hoplab/hoplab/internal/input/problem"
)

// DescribeSharedMovement says what it means for a sweep that all seeds follow these files.
func DescribeSharedMovement(files []string) string {
	return fmt.Sprintf("every seed follows %s, so the intervals leave that movement out", strings.Join(files, " and "))
}

func sharedMovementOf(cells []cell) (files []string) {
	for _, c := range cells {
		files = append(files, c.sharedMovement...)
	}
	return distinct(files)
}

func (p *Plan) warnOfSharedMovement() problem.List {
	files := sharedMovementOf(p.cells)
	if len(files) == 0 {
		return nil
	}
	return problem.List{{Cause: fmt.Sprintf("%s; for a file for each seed, write --trace CONFIGMAP=moves-%s.tcl", DescribeSharedMovement(files), experiment.SeedMark)}}
}
