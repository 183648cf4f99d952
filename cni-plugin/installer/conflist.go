//go:build linux

package installer

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/containernetworking/cni/pkg/version"
)

// PluginName is the plugin's type in a config, and so the name of its binary.
const PluginName = "hoplab-cni"

const entry = `{"type": "` + PluginName + `", "capabilities": {"io.kubernetes.cri.pod-annotations": true}}`

// A network is a CNI config: a list with Plugins, or a single plugin with a Type.
type network struct {
	CNIVersion  string    `json:"cniVersion"`
	CNIVersions []string  `json:"cniVersions"`
	Name        string    `json:"name"`
	Type        string    `json:"type"`
	Plugins     []network `json:"plugins"`
}

func (n network) firstType() string {
	if len(n.Plugins) > 0 {
		return n.Plugins[0].Type
	}
	return n.Type
}

// checkVersions refuses a config in which the plugin would fail, and so block every pod.
func (n network) checkVersions() error {
	// A runtime takes the highest version that it knows.
	highest := "0.1.0"
	for _, v := range append(n.CNIVersions, n.CNIVersion) {
		if higher, _ := version.GreaterThan(v, highest); higher {
			highest = v
		}
	}
	if supported := version.VersionsStartingFrom("0.3.0").SupportedVersions(); !slices.Contains(supported, highest) {
		return fmt.Errorf("its CNI version is %s, and the plugin supports %v", highest, supported)
	}
	return nil
}

// withEntry adds the plugin to the end of a list. It edits the text, and withoutEntry is its exact
// inverse, so the original comes back byte for byte with no backup to go stale.
func withEntry(list []byte) ([]byte, error) {
	plugins := findPlugins(list)
	if i := slices.IndexFunc(plugins, span.ours); i > 0 && plugins[i].getsAnnotations() {
		return list, nil
	}
	list = withoutEntry(list)
	if plugins = findPlugins(list); len(plugins) == 0 || plugins[0].ours() {
		return nil, errors.New("it has no plugins to chain after")
	}
	end := plugins[len(plugins)-1].end
	return slices.Concat(list[:end], []byte(", "+entry), list[end:]), nil
}

func withoutEntry(list []byte) []byte {
	plugins := findPlugins(list)
	for i := len(plugins) - 1; i > 0; i-- {
		if plugins[i].ours() {
			list = slices.Concat(list[:plugins[i-1].end], list[plugins[i].end:])
		}
	}
	return list
}

// asList turns the config of a single plugin into a list of one.
func asList(single []byte, n network) []byte {
	name, _ := json.Marshal(n.Name)
	return fmt.Appendf(nil, "{\"cniVersion\": %q, \"name\": %s, \"plugins\": [%s]}\n", n.CNIVersion, name, bytes.TrimSpace(single))
}

// A span is one plugin in a list, and the offset at which its text ends.
type span struct {
	Type         string          `json:"type"`
	Capabilities map[string]bool `json:"capabilities"`
	end          int64
}

func (s span) ours() bool { return s.Type == PluginName }

func (s span) getsAnnotations() bool { return s.Capabilities["io.kubernetes.cri.pod-annotations"] }

// findPlugins finds none in anything but a well-formed list.
func findPlugins(list []byte) (plugins []span) {
	decoder := json.NewDecoder(bytes.NewReader(list))
	if open, _ := decoder.Token(); open != json.Delim('{') || !json.Valid(list) {
		return nil
	}
	for decoder.More() {
		key, _ := decoder.Token()
		var value json.RawMessage
		if decoder.Decode(&value) != nil {
			return nil
		}
		if key == "plugins" {
			plugins = splitArray(value, decoder.InputOffset()-int64(len(value)))
		}
	}
	return plugins
}

func splitArray(array []byte, offset int64) (plugins []span) {
	decoder := json.NewDecoder(bytes.NewReader(array))
	if open, _ := decoder.Token(); open != json.Delim('[') {
		return nil
	}
	for decoder.More() {
		var plugin span
		if decoder.Decode(&plugin) != nil {
			return nil
		}
		plugin.end = offset + decoder.InputOffset()
		plugins = append(plugins, plugin)
	}
	return plugins
}
