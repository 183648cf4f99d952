package params

import (
	"encoding/json"
	"reflect"
	"strings"
)

// Blocks has a place for each protocol's parameters. Only the block of the session's protocol is read,
// so one manifest can hold the tuning of several. Each field has the name of its protocol.
type Blocks struct {
	// CellularAssisted tunes the CellularAssisted protocol.
	// +optional
	CellularAssisted *CellularAssisted `json:"cellularAssisted,omitempty"`
	// Flooding tunes the Flooding protocol.
	// +optional
	Flooding *Flooding `json:"flooding,omitempty"`
	// HOMRP tunes the HOMRP protocol.
	// +optional
	HOMRP *HOMRP `json:"homrp,omitempty"`
	// MRDC tunes the MRDC protocol.
	// +optional
	MRDC *MRDC `json:"mrdc,omitempty"`
	// ODMRP tunes the ODMRP protocol.
	// +optional
	ODMRP *ODMRP `json:"odmrp,omitempty"`
	// AMRoute tunes the AMRoute protocol.
	// +optional
	AMRoute *AMRoute `json:"amroute,omitempty"`
	// SMF tunes the SMF protocol.
	// +optional
	SMF *SMF `json:"smf,omitempty"`
	// MoSReM tunes the MoSReM protocol.
	// +optional
	MoSReM *MoSReM `json:"mosrem,omitempty"`
	// PrefixMesh tunes the PrefixMesh protocol.
	// +optional
	PrefixMesh *PrefixMesh `json:"prefixMesh,omitempty"`
	// PIM tunes the PIM protocol.
	// +optional
	PIM *RemoteSubscription `json:"pim,omitempty"`
	// HomeAgent tunes the HomeAgent protocol.
	// +optional
	HomeAgent *HomeAgent `json:"homeAgent,omitempty"`
	// MAODV tunes the MAODV protocol.
	// +optional
	MAODV *MAODV `json:"maodv,omitempty"`
}

// Or is the block if it is present, and otherwise its defaults.
func Or[Block any](block *Block, defaults func() Block) Block {
	if block == nil {
		return defaults()
	}
	return *block
}

// Block is the JSON of the block of a built-in protocol, and nil if that is absent.
// field is the block's name in a manifest, and "" for a protocol that has none.
func (b *Blocks) Block(protocol string) (text []byte, field string) {
	declared, found := reflect.TypeFor[Blocks]().FieldByName(protocol)
	if !found {
		return nil, ""
	}
	if block := reflect.ValueOf(b).Elem().FieldByIndex(declared.Index); !block.IsNil() {
		text, _ = json.Marshal(block.Interface()) // Blocks hold only plain data.
	}
	field, _, _ = strings.Cut(declared.Tag.Get("json"), ",")
	return text, field
}
