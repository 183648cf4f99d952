package resolve

import (
	"fmt"
	"slices"
	"strings"
	"time"

	corev1 "k8s.io/api/core/v1"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/world/scenario"
)

const defaultCheckTimeout = 30 * time.Second

// Checks are those of a session that are sound.
func (r *Roster) Checks(session *v1alpha1.MulticastSession) []scenario.Check {
	return (&scope{Roster: r}).checks(&session.Spec)
}

func (s *scope) checks(spec *v1alpha1.MulticastSessionSpec) (checks []scenario.Check) {
	numbers := 0
	for i, entry := range spec.Checks {
		field := fmt.Sprintf("spec.checks[%d]", i)
		check := scenario.Check{Name: entry.Name, At: orZero(entry.At), Timeout: defaultCheckTimeout, Command: entry.Command}
		check.Metrics = s.checkMetrics(field, &entry)
		if entry.Timeout != nil {
			check.Timeout = entry.Timeout.Duration
		}
		if spec.Duration != nil && check.At > spec.Duration.Duration {
			s.problems.Invalid(s.object, field+".at", "%v never comes, because the session ends at %v", entry.At, spec.Duration)
		}
		if slices.ContainsFunc(spec.Checks[:i], func(other v1alpha1.Check) bool { return other.Name == entry.Name }) {
			s.problems.Invalid(s.object, field+".name", "another check is named %q", entry.Name)
		}
		before := len(s.problems)
		nodes := s.who(field, entry.Who)
		if len(nodes) == 0 && len(s.problems) == before {
			s.problems.Invalid(s.object, field, "picks no Terminal, so it could never fail")
		}
		if len(checks)+len(nodes) > v1alpha1.MaxCheckRuns {
			s.problems.Invalid(s.object, field, "takes the session past the limit of %d commands, one for each check on each terminal", v1alpha1.MaxCheckRuns)
			break
		}
		numbers += len(nodes) * len(entry.Metrics)
		if numbers > v1alpha1.MaxCheckNumbers {
			s.problems.Invalid(s.object, field, "takes the session past the limit of %d numbers, one for each metric on each terminal", v1alpha1.MaxCheckNumbers)
			break
		}
		for _, terminal := range s.terminals {
			if check.Node = s.nodes[terminal.Name]; !slices.Contains(nodes, check.Node) {
				continue
			}
			template, _ := PodTemplate(terminal) // A bad template is the Terminal's own problem.
			var names []string
			for _, container := range LastingContainers(&template.Spec) {
				names = append(names, container.Name)
			}
			if check.Container = entry.Container; entry.Container == "" && len(names) > 0 {
				check.Container = names[0]
			} else if entry.Container != "" && !slices.Contains(names, entry.Container) {
				hint := problem.DidYouMean(entry.Container, names)
				if hint == "" && len(names) > 0 {
					hint = "; it has " + strings.Join(names, ", ")
				}
				s.problems.Invalid(s.object, field+".container", "Terminal %s has no container %q%s", terminal.Name, entry.Container, hint)
				break
			}
			checks = append(checks, check)
		}
	}
	return checks
}

// LastingContainers are those that run during a session: the containers, and then the init containers that always restart.
func LastingContainers(spec *corev1.PodSpec) (lasting []*corev1.Container) {
	for i := range spec.Containers {
		lasting = append(lasting, &spec.Containers[i])
	}
	for i, c := range spec.InitContainers {
		if c.RestartPolicy != nil && *c.RestartPolicy == corev1.ContainerRestartPolicyAlways {
			lasting = append(lasting, &spec.InitContainers[i])
		}
	}
	return lasting
}
