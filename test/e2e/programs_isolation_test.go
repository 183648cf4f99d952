//go:build e2e

package e2e

import (
	"bufio"
	"errors"
	"fmt"
	"net"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	corev1 "k8s.io/api/core/v1"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/controllers/workload"
	"github.com/hoplab/hoplab/internal/engine/cluster/launch"
	"github.com/hoplab/hoplab/internal/engine/cluster/operatorapi"
	"github.com/hoplab/hoplab/internal/engine/cluster/sidecarapi"
)

// forward makes a port of a pod reachable on loopback until the test ends.
func (l sandbox) forward(pod string, port int) (address string) {
	l.t.Helper()
	cmd := exec.CommandContext(l.t.Context(), "kubectl", "--namespace", l.namespace, "port-forward", "--address=127.0.0.1", pod, fmt.Sprint(":", port))
	out, err := cmd.StdoutPipe()
	if err = errors.Join(err, cmd.Start()); err != nil {
		l.t.Fatal(err)
	}
	l.t.Cleanup(func() { _ = cmd.Wait() }) // The test's context has killed it.
	line, _ := bufio.NewReader(out).ReadString('\n')
	if address = regexp.MustCompile(`127\.0\.0\.1:\d+`).FindString(line); address == "" {
		l.t.Fatalf("kubectl port-forward printed %q", line)
	}
	return address
}

func (l sandbox) framesHeard(terminal string) string {
	return strings.TrimSpace(l.exec(terminal+"/tools", "cat", "/sys/class/net/radio0/statistics/rx_packets"))
}

func TestLabsWithTheSameNamesAreApart(t *testing.T) {
	loud, quiet := newSandbox(t), newSandbox(t)
	loud.row(toolsContainer, "a", "b")
	quiet.row(toolsContainer, "a", "b")
	medium := workload.MediumName("row")

	t.Run("neither hears the other", func(t *testing.T) {
		b := loud.radioAddress("b")
		eventually(t, patience, func() error { return loud.tryPing("a", b) })
		loud.exec("a/tools", "/bin/ping", "-c", "3", "-i", "0.2", "ff02::1%radio0")
		if loud.framesHeard("b") == "0" || quiet.framesHeard("a") != "0" || quiet.framesHeard("b") != "0" {
			t.Errorf("the loud lab's b heard %s frames, and the quiet lab's terminals %s and %s",
				loud.framesHeard("b"), quiet.framesHeard("a"), quiet.framesHeard("b"))
		}
	})

	otherSecret := string(get[corev1.Secret](loud, "secret/"+medium).Data[v1alpha1.MediumSecretKey])
	for name, secret := range map[string]string{"no secret": "", "another topology's secret": otherSecret} {
		t.Run(name+" is refused", func(t *testing.T) {
			quiet := sandbox{t, quiet.namespace}
			conn, err := net.Dial("tcp", quiet.forward(medium, launch.LinkPort))
			if err != nil {
				t.Fatal(err)
			}
			defer conn.Close()
			err = sidecarapi.Greet(conn, sidecarapi.Hello{Node: 1, Name: "a", Token: launch.TerminalToken(secret, 1, "a")})
			if err == nil || !strings.Contains(err.Error(), "refused: the token") {
				t.Errorf("as a sidecar: %v", err)
			}
			client := operatorapi.NewClient(operatorapi.Config{Address: quiet.forward(medium, launch.ControlPort), Secret: secret})
			go client.Run(t.Context())
			eventually(t, patience, func() error {
				if _, err := client.Status(); !errors.Is(err, operatorapi.ErrRefused) {
					return fmt.Errorf("as the operator: %w", err)
				}
				return nil
			})
		})
	}
}
