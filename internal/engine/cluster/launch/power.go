package launch

// In a pod with a power switch, the first process of each of the user's containers is AgentFile.
// It starts and kills the container's command when the sidecar tells it to, which the kubelet does not notice.
const (
	// SuperviseArgument is followed by a Supervised, as JSON, and by the command.
	SuperviseArgument = "supervise"
	// BootedArgument is followed by an init container's name. It succeeds once the next container may start.
	BootedArgument = "booted"
	// EnvSupervised gives the sidecar the list of Supervised as JSON, in the order in which they start.
	EnvSupervised = "HOPLAB_SUPERVISED"
	// EnvAwaitsRun says that the pod was made for a run, so that no fault is to touch its programs before that starts.
	EnvAwaitsRun = "HOPLAB_AWAITS_RUN"
	// EnvNetAdmin says that the sidecar has NET_ADMIN, as it does if any of the user's containers has.
	EnvNetAdmin = "HOPLAB_NET_ADMIN"
)

// Supervised is one of the user's containers in a pod with a power switch.
type Supervised struct {
	Name string
	// Blocks marks an init container that must succeed before the next one starts.
	Blocks bool `json:",omitempty"`
	// Repeats says that the kubelet is to start it again even when it has succeeded.
	Repeats bool `json:",omitempty"`
	// Hook is its postStart hook.
	Hook []string `json:",omitempty"`
}
