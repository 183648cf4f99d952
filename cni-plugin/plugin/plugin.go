//go:build linux

// Package plugin is the chained CNI plugin that gives annotated pods their radio0, and any further interfaces.
package plugin

import (
	"encoding/json"
	"fmt"
	"io"
	"os"

	"github.com/containernetworking/cni/pkg/ns"
	"github.com/containernetworking/cni/pkg/skel"
	"github.com/containernetworking/cni/pkg/types"
	"github.com/containernetworking/cni/pkg/version"

	"github.com/hoplab/hoplab/cni-plugin/radio0"
	"github.com/hoplab/hoplab/cni-plugin/veth"
	"github.com/hoplab/hoplab/protocol/packet"
)

// Main runs the command in the environment, and exits if it fails.
func Main() {
	// The plugin keeps nothing outside a pod's namespace and needs no daemon, so it is always
	// ready and has nothing to collect.
	nothing := func(*skel.CmdArgs) error { return nil }
	skel.PluginMainFuncs(skel.CNIFuncs{
		Add:    func(args *skel.CmdArgs) error { return add(args, os.Stdout) },
		Del:    del,
		Check:  check,
		Status: nothing,
		GC:     nothing,
	}, version.VersionsStartingFrom("0.3.0"), "hoplab: a CNI plugin that gives a terminal's pod its radio0")
}

type config struct {
	CNIVersion    string          `json:"cniVersion"`
	PrevResult    json.RawMessage `json:"prevResult"`
	RuntimeConfig struct {
		Annotations map[string]string `json:"io.kubernetes.cri.pod-annotations"`
	} `json:"runtimeConfig"`
	further []string
}

// parse gives NoNode for a pod that is not a terminal.
func parse(stdin []byte) (config, packet.Node, error) {
	var conf config
	if err := json.Unmarshal(stdin, &conf); err != nil {
		return conf, packet.NoNode, types.NewError(types.ErrDecodingFailure, "cannot read the network configuration", err.Error())
	}
	value, annotated := conf.RuntimeConfig.Annotations[radio0.Annotation]
	if !annotated {
		return conf, packet.NoNode, nil
	}
	node, err := radio0.ParseNode(value)
	if err == nil {
		conf.further, err = radio0.ParseInterfaces(conf.RuntimeConfig.Annotations[radio0.InterfacesAnnotation])
	}
	if err != nil {
		return conf, packet.NoNode, types.NewError(types.ErrInvalidNetworkConfig, err.Error(), "")
	}
	return conf, node, nil
}

// add passes on the previous result as it came: a runtime would report radio0's addresses as the pod's.
func add(args *skel.CmdArgs, stdout io.Writer) error {
	conf, node, err := parse(args.StdinData)
	if err != nil {
		return err
	}
	if node != packet.NoNode {
		// skel makes this check only after the plugin has done its work.
		if own, _ := ns.CheckNetNS(args.Netns); own {
			return types.NewError(types.ErrInvalidNetNS, "a terminal needs a network namespace of its own", "")
		}
		if err := veth.CreateWith(args.Netns, node, conf.further); err != nil {
			return err
		}
	}
	if len(conf.PrevResult) == 0 {
		conf.PrevResult = fmt.Appendf(nil, `{"cniVersion":%q}`, conf.CNIVersion)
	}
	_, err = stdout.Write(conf.PrevResult)
	return err
}

func del(args *skel.CmdArgs) error {
	// What ADD refused left nothing behind, and must not hold the pod in Terminating.
	if _, node, _ := parse(args.StdinData); node == packet.NoNode || args.Netns == "" {
		return nil
	}
	return veth.Remove(args.Netns)
}

func check(args *skel.CmdArgs) error {
	conf, node, err := parse(args.StdinData)
	if node == packet.NoNode {
		return err
	}
	return veth.CheckWith(args.Netns, node, conf.further)
}
