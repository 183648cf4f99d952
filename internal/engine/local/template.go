package local

import (
	"cmp"
	"fmt"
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
	// container names the one that it runs in, if any, and mounts are that one's.
	container string
	mounts    []mount
	// visitor says that it is the user's, by `hoplab exec`.
	visitor bool
}

// pod is what a template comes to on this machine.
type pod struct {
	// containers are in the order in which they start.
	containers []container
	// volumes are those that they mount.
	volumes []volume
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

func (p *program) giveGPS() {
	for _, variable := range hosts.GPSVariables() {
		p.setenv(variable.Name, variable.Value)
	}
}

// baseProgram has hoplab's own environment, less what names this machine or its temporary folders.
func baseProgram(terminal string) program {
	p := program{env: slices.DeleteFunc(os.Environ(), func(entry string) bool {
		return strings.HasPrefix(entry, "HOPLAB_LOCAL_") || strings.HasPrefix(entry, "TMPDIR=") || strings.HasPrefix(entry, "XDG_RUNTIME_DIR=")
	})}
	p.setenv("HOSTNAME", hostName(terminal))
	p.setenv(hosts.EnvEveryAddress, "on")
	// A program is root in its terminal, and an ordinary user's PATH often lacks root's tools.
	p.setenv("PATH", strings.TrimPrefix(p.getenv("PATH")+":/usr/local/sbin:/usr/sbin:/sbin", ":"))
	return p
}

// hostName is cut short as a pod's is.
func hostName(terminal string) string {
	return strings.TrimRight(terminal[:min(len(terminal), validation.DNS1123LabelMaxLength)], "-.")
}

// podOf gives an error for a template that would fail on a cluster too.
func (c *config) podOf(terminal *v1alpha1.Terminal) (p pod, err error) {
	template, _ := resolve.PodTemplate(terminal) // The experiment has been validated.
	spec := &template.Spec
	for i, wanted := range slices.Concat(spec.InitContainers, spec.Containers) {
		one := container{name: wanted.Name, restart: cmp.Or(spec.RestartPolicy, corev1.RestartPolicyAlways)}
		if wanted.RestartPolicy != nil {
			one.restart = corev1.RestartPolicy(*wanted.RestartPolicy)
		}
		one.blocks = i < len(spec.InitContainers) && (wanted.RestartPolicy == nil || one.restart != corev1.RestartPolicyAlways)
		one.program, err = c.programOf(&wanted, identity{terminal, &template}, &p)
		if err != nil {
			return p, fmt.Errorf("container %s: %w", wanted.Name, err)
		}
		p.containers = append(p.containers, one)
	}
	return p, nil
}

func (c *config) programOf(spec *corev1.Container, self identity, in *pod) (program, error) {
	own, err := c.variables(spec, self)
	if err != nil {
		return program{}, err
	}
	p := baseProgram(self.terminal.Name)
	for _, entry := range own.env {
		name, value, _ := strings.Cut(entry, "=")
		p.setenv(name, value)
	}
	for _, word := range slices.Concat(spec.Command, spec.Args) {
		p.args = append(p.args, own.expand(word))
	}
	p.dir = spec.WorkingDir
	p.container = spec.Name
	p.mounts, err = c.mountsOf(spec, own, self, in)
	return p, err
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
	for _, lab := range labs {
		config := newConfig(lab)
		for _, terminal := range distinctTemplates(lab) {
			template, _ := resolve.PodTemplate(terminal)
			object := resolve.Ref(v1alpha1.KindTerminal, terminal)
			names := map[string]bool{}
			unused = append(unused, without(fieldsSet(&template.Spec), "containers", "initContainers", "restartPolicy", "volumes")...)
			for _, c := range slices.Concat(template.Spec.InitContainers, template.Spec.Containers) {
				unused = append(unused, without(fieldsSet(&c), "name", "command", "args", "env", "envFrom", "volumeMounts", "workingDir", "restartPolicy")...)
				switch {
				case len(validation.IsDNS1123Label(c.Name)) > 0 || names[c.Name]:
					problems.Invalid(object, "spec.template", "container %q needs a name of its own, in small letters, digits and hyphens", c.Name)
				case len(c.Command) == 0:
					problems.Invalid(object, "spec.template", "container %s needs a command, because --local does not use its image", c.Name)
				}
				names[c.Name] = true
			}
			if _, err := config.podOf(terminal); err != nil {
				problems.Invalid(object, "spec.template", "%v", err)
			}
		}
		unused = append(unused, config.leftOut...)
	}
	slices.Sort(unused)
	return slices.Compact(unused), problems.Err()
}

// distinctTemplates gives the first Terminal to have each.
func distinctTemplates(lab *experiment.Lab) (terminals []*v1alpha1.Terminal) {
	seen := map[string]bool{}
	for _, terminal := range lab.Terminals {
		if template := terminal.Spec.Template; template != nil && !seen[string(template.Raw)] {
			seen[string(template.Raw)] = true
			terminals = append(terminals, terminal)
		}
	}
	return terminals
}

func without(fields []string, used ...string) []string {
	return slices.DeleteFunc(fields, func(name string) bool { return slices.Contains(used, name) })
}

// DescribeUnused is the warning for what Review found.
func DescribeUnused(unused []string) string {
	return "--local runs commands from this machine's files, and does not use these parts of the templates: " + strings.Join(unused, ", ")
}
