// Package launch is how the medium and the sidecar are started: ports, environment, credentials and
// exit codes. Neither program needs a flag or API access.
package launch

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"

	"github.com/hoplab/hoplab/protocol/packet"
)

// The programs in the image.
const (
	// MediumCommand runs as any user, with no capability.
	MediumCommand = "/medium"
	// SidecarCommand runs as user 0, with NET_RAW and no other capability.
	SidecarCommand = "/sidecar"
	// HoldArgument makes SidecarCommand only wait for SIGTERM. Such a container keeps a pod, and so its
	// radio, alive after the user's program has ended.
	HoldArgument = "hold"
)

// The medium's TCP ports, and their names in its pod and Service.
const (
	// LinkPort takes the sidecars' streams.
	LinkPort     = 6470
	LinkPortName = "link"
	// ControlPort serves HTTP to those who have OperatorToken.
	ControlPort     = 6471
	ControlPortName = "control"
	// MetricsPort serves /metrics and /healthz to anyone. The medium needs no startup probe: it listens at once.
	MetricsPort     = 6472
	MetricsPortName = "metrics"
)

// AttachedPort is for a sidecar's tcpSocket startup probe. It opens when the radio is first attached,
// and stays open. A sidecar needs no other probe.
const AttachedPort = 6473

// EnvSecret, the medium's only setting, holds the topology's secret. Only the operator and the medium have it.
const EnvSecret = "HOPLAB_SECRET"

// The sidecar's environment.
const (
	// EnvMedium is the host:port of the medium's LinkPort. The sidecar retries until it is accepted there,
	// so its pod can be made before the medium runs or knows the terminal.
	EnvMedium = "HOPLAB_MEDIUM"
	// EnvName is the Terminal's name.
	EnvName = "HOPLAB_TERMINAL"
	// EnvInterfaces lists its interfaces after radio0, as radio0.FormatInterfaces writes them.
	EnvInterfaces = "HOPLAB_INTERFACES"
	// EnvNode is its number, as radio0.FormatNode writes it.
	EnvNode = "HOPLAB_NODE"
	// EnvToken is its TerminalToken.
	EnvToken = "HOPLAB_TOKEN"
)

// A terminal with a template has a volume that its sidecar shares with the user's containers.
const (
	// EnvShared names the folder of that volume.
	EnvShared = "HOPLAB_SHARED"
	// HostsFile, in it, has the terminals' names before the user's containers start.
	HostsFile = "hosts"
	// AgentFile is put there if EnvAgent is set. Run in a container with AgentArgument and the container's name, it leaves
	// behind a process that runs checks there. It then runs any further arguments as a command.
	AgentFile     = "agent"
	AgentArgument = "agent"
	EnvAgent      = "HOPLAB_AGENT"
)

// Exit codes. The cause goes to standard error, and to /dev/termination-log if that exists.
const (
	// ExitSettings means that the environment is missing something, or is malformed.
	ExitSettings = 2
	// ExitNoRadio means that the pod has no air0. Restarting cannot help: the pod must be replaced.
	ExitNoRadio = 3
)

// MinSecretLen is the length of the shortest secret that a medium takes.
const MinSecretLen = 16

// NewSecret makes a secret for one topology.
func NewSecret() string { return rand.Text() }

// TopologySecret is the secret of the topology with a UID, under the operator's key.
func TopologySecret(key []byte, uid string) string { return derive(string(key), uid) }

// OperatorToken is the bearer token for ControlPort.
func OperatorToken(secret string) string { return derive(secret, "operator") }

// TerminalToken lets a sidecar attach as this terminal, and do nothing else.
func TerminalToken(secret string, node packet.Node, name string) string {
	return derive(secret, "terminal "+node.String()+" "+name)
}

// SameToken compares tokens in constant time.
func SameToken(a, b string) bool { return hmac.Equal([]byte(a), []byte(b)) }

func derive(secret, purpose string) string {
	mac := hmac.New(sha256.New, []byte(secret))
	mac.Write([]byte(purpose))
	return hex.EncodeToString(mac.Sum(nil))
}
