package local

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/util/validation"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/engine/experiment"
	"github.com/hoplab/hoplab/internal/engine/hosts"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/input/resolve"
)

// program is a command as this machine runs it.
type program struct {
	args, env []string
	// dir is empty for the folder in which hoplab was started.
	dir string
}

// container is one of a template's.
type container struct {
	program
	name    string
	restart corev1.RestartPolicy
	// blocks marks an init container that must succeed before the next one starts.
	blocks bool
}

func (p program) getenv(name string) string {
	value, _ := p.lookup(name)
	return value
}

func (p program) lookup(name string) (string, bool) {
	for _, entry := range p.env {
		if value, found := strings.CutPrefix(entry, name+"="); found {
			return value, true
		}
	}
	return "", false
}

func (p *program) setenv(name, value string) {
	p.env = append(slices.DeleteFunc(slices.Clone(p.env), func(entry string) bool { return strings.HasPrefix(entry, name+"=") }), name+"="+value)
}

// baseProgram has hoplab's own environment, less what names this machine or its temporary folders.
func baseProgram(terminal string) program {
	p := program{env: slices.DeleteFunc(os.Environ(), func(entry string) bool {
		return strings.HasPrefix(entry, "HOPLAB_LOCAL_") || strings.HasPrefix(entry, "TMPDIR=") || strings.HasPrefix(entry, "XDG_RUNTIME_DIR=")
	})}
	p.setenv("HOSTNAME", terminal)
	p.setenv(hosts.EnvEveryAddress, "on")
	// A program is root in its terminal, and an ordinary user's PATH often lacks root's tools.
	p.setenv("PATH", strings.TrimPrefix(p.getenv("PATH")+":/usr/local/sbin:/usr/sbin:/sbin", ":"))
	return p
}

// containersOf gives a Terminal's in the order in which they start.
func containersOf(terminal *v1alpha1.Terminal) (containers []container) {
	template, _ := resolve.PodTemplate(terminal) // The experiment has been validated.
	spec := &template.Spec
	for i, c := range slices.Concat(spec.InitContainers, spec.Containers) {
		one := container{program: baseProgram(terminal.Name), name: c.Name, restart: cmp.Or(spec.RestartPolicy, corev1.RestartPolicyAlways)}
		if c.RestartPolicy != nil {
			one.restart = corev1.RestartPolicy(*c.RestartPolicy)
		}
		one.blocks = i < len(spec.InitContainers) && (c.RestartPolicy == nil || one.restart != corev1.RestartPolicyAlways)
		var own program
		for _, variable := range c.Env {
			if value, known := valueOf(variable, terminal, own); known {
				own.setenv(variable.Name, value)
				one.setenv(variable.Name, value)
			}
		}
		for _, word := range slices.Concat(c.Command, c.Args) {
			one.args = append(one.args, own.expand(word))
		}
		one.dir = c.WorkingDir
		containers = append(containers, one)
	}
	return containers
}

func valueOf(variable corev1.EnvVar, terminal *v1alpha1.Terminal, earlier program) (value string, known bool) {
	switch from := variable.ValueFrom; {
	case from == nil:
		return earlier.expand(variable.Value), true
	case from.FieldRef != nil && from.FieldRef.FieldPath == "metadata.name":
		return terminal.Name, true
	case from.FieldRef != nil && from.FieldRef.FieldPath == "metadata.namespace":
		return terminal.Namespace, true
	}
	return "", false
}

// expand replaces $(NAME) and $$ as Kubernetes does, so that one template serves both engines.
func (p program) expand(text string) string {
	if !strings.Contains(text, "$") {
		return text
	}
	return regexp.MustCompile(`\$\$|\$\([^)]*\)`).ReplaceAllStringFunc(text, func(reference string) string {
		if reference == "$$" {
			return "$"
		}
		if value, known := p.lookup(reference[2 : len(reference)-1]); known {
			return value
		}
		return reference
	})
}

// Review refuses a template that cannot run from this machine's files, and names what in the others will not be used.
func Review(labs []*experiment.Lab) (unused []string, err error) {
	var problems problem.List
	ignored, seen := map[string]bool{}, map[string]bool{}
	for _, lab := range labs {
		for _, terminal := range lab.Terminals {
			if terminal.Spec.Template == nil || seen[string(terminal.Spec.Template.Raw)] {
				continue
			}
			seen[string(terminal.Spec.Template.Raw)] = true
			template, _ := resolve.PodTemplate(terminal)
			object, names := resolve.Ref(v1alpha1.KindTerminal, terminal), map[string]bool{}
			noteFields(ignored, template.Spec, "containers", "initContainers", "restartPolicy")
			for _, c := range slices.Concat(template.Spec.InitContainers, template.Spec.Containers) {
				noteFields(ignored, c, "name", "command", "args", "env", "workingDir", "restartPolicy")
				switch {
				case len(validation.IsDNS1123Label(c.Name)) > 0 || names[c.Name]:
					problems.Invalid(object, "spec.template", "container %q needs a name of its own, in small letters, digits and hyphens", c.Name)
				case len(c.Command) == 0:
					problems.Invalid(object, "spec.template", "container %s needs a command, because --local does not use its image", c.Name)
				}
				names[c.Name] = true
				for _, variable := range c.Env {
					if _, known := valueOf(variable, terminal, program{}); !known {
						ignored[fmt.Sprintf("valueFrom of %s", variable.Name)] = true
					}
				}
			}
		}
	}
	return slices.Sorted(maps.Keys(ignored)), problems.Err()
}

// DescribeUnused is the warning for what Review found.
func DescribeUnused(unused []string) string {
	return "--local runs commands from this machine's files, and does not use these parts of the templates: " + strings.Join(unused, ", ")
}

// noteFields adds the names of the fields that are set, other than those that are used.
func noteFields[T corev1.PodSpec | corev1.Container](ignored map[string]bool, part T, used ...string) {
	var fields map[string]json.RawMessage
	text, _ := json.Marshal(part) // It came from JSON.
	_ = json.Unmarshal(text, &fields)
	for name, value := range fields {
		if !slices.Contains(used, name) && string(value) != "{}" {
			ignored[name] = true
		}
	}
}
