package cli

import (
	"fmt"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/analysis/verdict"
	"github.com/hoplab/hoplab/internal/engine/local"
	"github.com/hoplab/hoplab/internal/present/output"
)

// news shows each check as it ends, and each crash. The verdict comes later, with the checks' output.
func (c *console) news(change local.Change) {
	if c.quiet {
		return
	}
	for _, crash := range change.Crashes {
		c.makeRoom()
		fmt.Fprintln(c.w, c.style.Mark(false), output.Plain(verdict.DescribeCrash(crash)))
	}
	for _, check := range change.Checks {
		c.makeRoom()
		fmt.Fprintln(c.w, c.style.Mark(check.Outcome == results.CheckPassed), output.Plain(verdict.SummariseCheck(check)))
	}
}

// makeRoom clears the progress bar, which is drawn again under what follows.
func (c *console) makeRoom() {
	if c.style.Terminal {
		fmt.Fprint(c.w, clearLine)
	}
}
