package main

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/engine/cluster/evidence"
)

// streamOnCluster keeps the evidence of a run that passes, or records nothing.
func (b *bench) streamOnCluster() string {
	options := "runs: 0"
	if b.evidence {
		options = "passes: true"
	}
	return strings.Replace(stream(""), "duration:", "cluster: {evidence: {"+options+"}}, duration:", 1)
}

// checkEvidence takes the namespace's Evidence, in JSON.
func (b *bench) checkEvidence(listed []byte, session *v1alpha1.MulticastSession, pods int) error {
	if !b.evidence {
		return nil
	}
	var list v1alpha1.EvidenceList
	if err := json.Unmarshal(listed, &list); err != nil {
		return err
	}
	i := slices.IndexFunc(list.Items, func(e v1alpha1.Evidence) bool { return e.Labels[v1alpha1.SessionUIDLabel] == string(session.UID) })
	if i < 0 {
		return fmt.Errorf("run %d left no evidence", session.Status.Run.Number)
	}
	kept := list.Items[i]
	logs, err := evidence.OpenLogs(kept.Data.ProgramLogs)
	if err != nil {
		return err
	}
	found := fmt.Sprintf("%d logs in %d KiB, a replay of %d KiB and a capture of %d KiB, stored %v after the run was seen to end; missing: %q",
		len(logs), len(kept.Data.ProgramLogs)>>10, len(kept.Data.Recording)>>10, len(kept.Data.Capture)>>10,
		kept.CreationTimestamp.Sub(session.Status.Run.EndTime.Time), kept.Missing)
	b.check(len(logs) > pods && len(kept.Missing) == 0, "evidence", found, "whole")
	return nil
}
