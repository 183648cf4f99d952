package cli

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hoplab/hoplab/internal/sweep"
)

// registerSettings adds the flags that change fields as a sweep does, so that any of its rows can be run again.
func (f *inputFlags) registerSettings(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.protocol, "protocol", "", "use the protocol `NAME` in place of each MulticastSession's")
	cmd.Flags().Func("set", "change a field as a sweep does, as `FIELD=VALUE`, such as radio.range=150; may be repeated", f.addOverride)
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc("protocol", cobra.FixedCompletions(f.protocols.Names(), cobra.ShellCompDirectiveNoFileComp)))
}

func (f *inputFlags) addOverride(text string) error {
	field, value, _ := strings.Cut(text, "=")
	axis, err := sweep.ParseAxis(field, value)
	if err != nil || len(axis.Values) != 1 {
		return errors.New("write a field and one value, such as radio.standard=Ideal")
	}
	f.overrides = append(f.overrides, sweep.Setting{Field: field, Value: axis.Values[0], Origin: "--set " + text})
	return nil
}

// settings has --protocol first, as a sweep applies its axes before --set.
func (f *inputFlags) settings(cmd *cobra.Command) ([]sweep.Setting, error) {
	if !cmd.Flags().Changed("protocol") {
		return f.overrides, nil
	}
	if f.protocol == "" || strings.Contains(f.protocol, ",") {
		return nil, fmt.Errorf("--protocol takes one name, not %q; `hoplab sweep` compares several", f.protocol)
	}
	for _, override := range f.overrides {
		if override.Path() == "protocol" {
			return nil, fmt.Errorf("%s would undo --protocol; give one of them", override.Origin)
		}
	}
	return append([]sweep.Setting{{Field: "protocol", Value: f.protocol, Origin: "--protocol " + f.protocol}}, f.overrides...), nil
}
