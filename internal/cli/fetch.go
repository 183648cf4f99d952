package cli

import (
	"context"
	"fmt"
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	apierrors "k8s.io/apimachinery/pkg/api/errors"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/engine/cluster/kube"
	"github.com/hoplab/hoplab/internal/present/output"
)

// fetchTimeout allows for some megabytes over a slow link.
const fetchTimeout = 2 * time.Minute

type fetchCommand struct {
	kube   kube.Flags
	number int64
	folder string
}

func newFetch() *cobra.Command {
	var f fetchCommand
	cmd := &cobra.Command{
		Use:   "fetch SESSION --out FOLDER",
		Short: "Get the report, capture and logs that a cluster kept of a run",
		Long: `Get the report, the end of the capture, and the logs of the programs and checks,
that the cluster in the kubeconfig kept of a run of a MulticastSession.
It keeps those of the last 5 runs that failed; spec.cluster.evidence changes that.
The files are named after the session and the run, so one folder can hold many.`,
		Example: `  hoplab fetch nightly --out evidence
  hoplab fetch nightly --run 12 --namespace lab --out evidence`,
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE:              f.run,
	}
	f.kube.Register(cmd.Flags())
	cmd.Flags().Int64Var(&f.number, "run", 0, "the run's `NUMBER`, in place of the latest that has evidence")
	cmd.Flags().StringVar(&f.folder, "out", "", "write the files to this `FOLDER`, which is made if need be")
	cobra.CheckErr(cmd.MarkFlagDirname("out"))
	return cmd
}

func (f *fetchCommand) run(cmd *cobra.Command, args []string) error {
	if err := checkFolder(f.folder); err != nil {
		return fmt.Errorf("--out: %w", err)
	}
	if f.number < 1 && cmd.Flags().Changed("run") {
		return fmt.Errorf("--run: runs count from 1, so there is no run %d", f.number)
	}
	cluster, err := f.kube.Open()
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(cmd.Context(), fetchTimeout)
	defer cancel()
	session, err := kube.Get[v1alpha1.MulticastSession](ctx, cluster, v1alpha1.KindMulticastSession, cluster.Namespace, args[0])
	if apierrors.IsNotFound(err) {
		return fmt.Errorf("the namespace %s has no MulticastSession %s, and evidence goes with its session", cluster.Namespace, args[0])
	}
	if err != nil {
		return err
	}
	kept, err := fetchRun(ctx, cluster, session, f.number)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(f.folder, 0o777); err != nil {
		return fmt.Errorf("--out: %w", err)
	}
	c := newConsole(cmd)
	c.tick("Fetched %s, of %s", kept.title(), kept.CreationTimestamp.UTC().Format("2006-01-02 15:04 UTC"))
	fmt.Fprintf(c.w, "  %s: %s\n", output.Plain(kept.Reason), output.Plain(kept.Message))
	if now := session.Status.Run; now != nil && now.Number != kept.Run {
		fmt.Fprintf(c.w, "  The session has gone on to run %d, which is %s.\n", now.Number, session.Status.Phase)
	}
	kept.warnOfGaps(c)
	return kept.write(c, f.folder, session.Name)
}

// fetchRun reads the evidence of the run with a number, or with 0 of the latest that has any.
func fetchRun(ctx context.Context, cluster *kube.Cluster, session *v1alpha1.MulticastSession, number int64) (kept keptRun, err error) {
	names, err := cluster.KeptRuns(ctx, session)
	if err != nil {
		return kept, err
	}
	runs := slices.Sorted(maps.Keys(names))
	if number == 0 && len(runs) > 0 {
		number = runs[len(runs)-1]
	}
	if names[number] == "" {
		return kept, noEvidence(session, number, runs)
	}
	kept.Evidence, err = kube.Get[v1alpha1.Evidence](ctx, cluster, v1alpha1.KindEvidence, session.Namespace, names[number])
	return kept, err
}

func noEvidence(session *v1alpha1.MulticastSession, number int64, runs []int64) error {
	lack := "no run of " + session.Name + " has left evidence"
	if number != 0 {
		lack = fmt.Sprintf("there is no evidence of run %d of %s", number, session.Name)
	}
	var numbers []string
	for _, run := range runs {
		numbers = append(numbers, strconv.FormatInt(run, 10))
	}
	if len(numbers) > 0 {
		lack += ", only of " + strings.Join(numbers, ", ")
	}
	options, kept := session.Spec.Cluster, "failed runs keep theirs, and no pass does without spec.cluster.evidence.passes"
	if options.EvidenceRuns() == 0 {
		return fmt.Errorf("%s: its spec.cluster.evidence.runs is 0", lack)
	}
	if options.KeepsPasses() {
		kept = "failed runs keep theirs, and as many others"
	}
	return fmt.Errorf("%s: the last %d %s; the Event EvidenceLost tells of any that could not be stored", lack, options.EvidenceRuns(), kept)
}
