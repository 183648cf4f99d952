package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hoplab/hoplab/internal/engine/cluster/kube"
	"github.com/hoplab/hoplab/internal/engine/local"
	"github.com/hoplab/hoplab/internal/world/steer"
)

type steerCommand struct {
	run       int
	topology  string
	onCluster bool
	kube      kube.Flags
}

// conduit carries orders to a lab's steer.Serve, and its replies back.
type conduit func(ctx context.Context, orders io.Reader, replies io.Writer) error

func newSteer() *cobra.Command {
	var s steerCommand
	cmd := &cobra.Command{
		Use:   "steer ORDER | -",
		Short: "Move a terminal, change a link or switch power in a running lab",
		Long: `Change a lab while it runs: one of your "hoplab run --local", or with --cluster one on a cluster. The orders are:

  move TERMINAL X,Y[,HEIGHT]      put it there at once, in metres, and leave it standing
  link A B down|up|loss=F|auto    cut the pair off, join it at any distance, or leave it to the manifest again
  power TERMINAL off|on           end its programs and its radio, or start them afresh

With -, each line of standard input is an order, and is carried out as it arrives. A bad line is
reported with its number and passed over, and the exit status is then 2.`,
		Example: `  hoplab steer move relay-0 120,-40
  hoplab steer link sender relay-0 loss=0.3
  hoplab steer power relay-0 off --cluster --namespace lab
  my-simulator | hoplab steer -`,
		ValidArgsFunction:  cobra.NoFileCompletions,
		DisableFlagParsing: true,
		RunE:               s.steer,
	}
	flags := cmd.Flags()
	flags.IntVar(&s.run, "run", 0, "the process `ID` of the local run, if you have several")
	flags.StringVar(&s.topology, "topology", "", "the `NAME` of the RadioTopology, if there are several")
	flags.BoolVar(&s.onCluster, "cluster", false, "steer a lab on the cluster in the kubeconfig, which needs the right to execute commands in its medium's pod")
	s.kube.Register(flags)
	return cmd
}

// parseFlags does not take a place such as -40,10 for a flag.
func (s *steerCommand) parseFlags(cmd *cobra.Command, args []string) (words []string, err error) {
	negative := regexp.MustCompile(`^-[0-9.]`)
	args = slices.Clone(args)
	for i, arg := range args {
		if negative.MatchString(arg) {
			args[i] = " " + arg
		}
	}
	flags := cmd.Flags()
	if err := flags.Parse(args); err != nil {
		return nil, cmd.FlagErrorFunc()(cmd, err)
	}
	if s.onCluster && flags.Changed("run") {
		return nil, errors.New("--run is for a local run, and does not go with --cluster")
	}
	for _, name := range []string{"kubeconfig", "context", "namespace"} {
		if flags.Changed(name) && !s.onCluster {
			return nil, fmt.Errorf("--%s goes only with --cluster", name)
		}
	}
	return flags.Args(), nil
}

func (s *steerCommand) steer(cmd *cobra.Command, args []string) error {
	words, err := s.parseFlags(cmd, args)
	if err != nil {
		return err
	}
	if help, _ := cmd.Flags().GetBool("help"); help {
		return cmd.Help()
	}
	if slices.Equal(words, []string{"-"}) {
		return s.stream(cmd)
	}
	order, err := steer.Parse(strings.Join(words, " "))
	if err != nil {
		return fmt.Errorf("%w; see `hoplab steer --help`", err)
	}
	lab, err := s.find(cmd.Context(), order.Terminal)
	if err != nil {
		return err
	}
	var refusal error
	err = lab.send(cmd.Context(), strings.NewReader(order.String()), func(reply string) {
		refusal = errors.New(strings.TrimPrefix(reply, "line 1: "))
	})
	return errors.Join(refusal, err)
}

func (s *steerCommand) stream(cmd *cobra.Command) error {
	lab, err := s.find(cmd.Context(), "")
	if err != nil {
		return err
	}
	c := newConsole(cmd)
	refused := 0
	err = lab.send(cmd.Context(), cmd.InOrStdin(), func(reply string) {
		refused++
		c.errors(errors.New(reply))
	})
	if err == nil && refused > 0 {
		return fmt.Errorf("%s could not be carried out", count(refused, "line", "lines"))
	}
	return err
}

// send returns once the lab has dealt with every line.
func (to conduit) send(ctx context.Context, orders io.Reader, refused func(reply string)) error {
	replies, writer := io.Pipe()
	defer replies.Close()
	failure := make(chan error, 1)
	go func() {
		failure <- to(ctx, steer.Ended(orders), writer)
		writer.Close()
	}()
	if steer.ReadReplies(replies, refused) {
		return nil
	}
	replies.Close()
	if err := <-failure; err != nil {
		return err
	}
	return errors.New("the run ended before the orders did")
}

// find picks the lab. terminal, unless empty, is one that it should have.
func (s *steerCommand) find(ctx context.Context, terminal string) (conduit, error) {
	if !s.onCluster {
		lab, err := s.findLocal(terminal)
		return lab.Steer, err
	}
	cluster, err := s.kube.Open()
	if err != nil {
		return nil, err
	}
	topology, err := findTopology(ctx, cluster, s.topology)
	return func(ctx context.Context, orders io.Reader, replies io.Writer) error {
		return cluster.Steer(ctx, topology, orders, replies)
	}, err
}

func (s *steerCommand) findLocal(terminal string) (local.Steerable, error) {
	all, err := local.Steerables()
	if err != nil {
		return local.Steerable{}, err
	}
	if len(all) == 0 {
		return local.Steerable{}, errors.New("no local run of yours is under way: start one with `hoplab run PATH --local`, or give --cluster")
	}
	labs := slices.DeleteFunc(slices.Clone(all), func(lab local.Steerable) bool {
		named := s.topology == "" || lab.Topology == s.topology || strings.HasSuffix(lab.Topology, "/"+s.topology)
		return !named || s.run != 0 && lab.Run != s.run
	})
	having := slices.DeleteFunc(slices.Clone(labs), func(lab local.Steerable) bool { return !slices.Contains(lab.Terminals, terminal) })
	if len(having) > 0 {
		labs = having
	}
	switch len(labs) {
	case 0:
		return local.Steerable{}, fmt.Errorf("no such local run of yours is under way; give one of: %s", flagsFor(all))
	case 1:
		return labs[0], nil
	}
	return local.Steerable{}, fmt.Errorf("several labs are running; give one of: %s", flagsFor(labs))
}

func flagsFor(labs []local.Steerable) string {
	var choices []string
	for _, lab := range labs {
		choices = append(choices, fmt.Sprintf("--run %d --topology %s", lab.Run, lab.Topology))
	}
	return strings.Join(choices, ", ")
}
