package manifest

import (
	"embed"
	"encoding/json"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"sync"

	"k8s.io/apiextensions-apiserver/pkg/apis/apiextensions"
	apiextensionsv1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
	structuralschema "k8s.io/apiextensions-apiserver/pkg/apiserver/schema"
	"k8s.io/apiextensions-apiserver/pkg/apiserver/schema/cel"
	"k8s.io/apiextensions-apiserver/pkg/apiserver/validation"
	celconfig "k8s.io/apiserver/pkg/apis/cel"

	"github.com/hoplab/hoplab/api/v1alpha1"
)

// Kinds lists hoplab's kinds.
func Kinds() []string {
	return []string{v1alpha1.KindRadioTopology, v1alpha1.KindTerminal, v1alpha1.KindMulticastSession}
}

var plurals = map[string]string{
	v1alpha1.KindRadioTopology:    "radiotopologies",
	v1alpha1.KindTerminal:         "terminals",
	v1alpha1.KindMulticastSession: "multicastsessions",
}

// schemas builds each kind's validators when the first object of that kind is met.
var schemas = func() map[string]func() *kindSchema {
	lazy := map[string]func() *kindSchema{}
	for kind := range plurals {
		lazy[kind] = sync.OnceValue(func() *kindSchema {
			s, err := newKindSchema(kind)
			if err != nil {
				panic(fmt.Sprintf("the embedded CRD of %s is broken: %v", kind, err))
			}
			return s
		})
	}
	return lazy
}()

type kindSchema struct {
	structural *structuralschema.Structural
	openAPI    validation.SchemaValidator

	mu       sync.Mutex
	compiled map[string]*cel.Validator // by the paths whose rules it holds
}

// specSchemas are the CRDs' schemas without their descriptions and status. `make generate` writes them.
//
//go:embed schemas/*.json
var specSchemas embed.FS

func specSchema(kind string) (*apiextensionsv1.JSONSchemaProps, error) {
	text, err := specSchemas.ReadFile("schemas/" + plurals[kind] + ".json")
	if err != nil {
		return nil, err
	}
	props := new(apiextensionsv1.JSONSchemaProps)
	return props, json.Unmarshal(text, props)
}

func newKindSchema(kind string) (*kindSchema, error) {
	props, err := specSchema(kind)
	if err != nil {
		return nil, err
	}
	var internal apiextensions.JSONSchemaProps
	if err := apiextensionsv1.Convert_v1_JSONSchemaProps_To_apiextensions_JSONSchemaProps(props, &internal, nil); err != nil {
		return nil, err
	}
	s := &kindSchema{compiled: map[string]*cel.Validator{}}
	if s.structural, err = structuralschema.NewStructural(&internal); err != nil {
		return nil, err
	}
	s.openAPI, _, err = validation.NewSchemaValidator(&internal)
	return s, err
}

// rules compiles only the CEL rules that apply to this object's values, since compiling all of them
// would take longer than many a run. It is nil if there are none.
func (k *kindSchema) rules(object map[string]any) *cel.Validator {
	needed := map[string]bool{}
	findRules(k.structural, "", object, needed)
	if len(needed) == 0 {
		return nil
	}
	key := strings.Join(slices.Sorted(maps.Keys(needed)), " ")
	k.mu.Lock()
	defer k.mu.Unlock()
	validator, ok := k.compiled[key]
	if !ok {
		validator = cel.NewValidator(keepRules(*k.structural, "", needed), true, celconfig.PerCallLimit)
		k.compiled[key] = validator
	}
	return validator
}

// findRules finds the paths that have both rules and a value other than the default.
// The API server accepts a CRD only if its defaults pass its rules.
func findRules(s *structuralschema.Structural, path string, value any, needed map[string]bool) {
	if value == nil || reflect.DeepEqual(value, s.Default.Object) {
		return
	}
	if len(s.XValidations) > 0 {
		needed[path] = true
	}
	switch value := value.(type) {
	case map[string]any:
		for name, field := range value {
			if property, ok := s.Properties[name]; ok {
				findRules(&property, path+"."+name, field, needed)
			} else if s.AdditionalProperties != nil && s.AdditionalProperties.Structural != nil {
				findRules(s.AdditionalProperties.Structural, path+".*", field, needed)
			}
		}
	case []any:
		for i := 0; s.Items != nil && i < len(value); i++ {
			findRules(s.Items, path+"[]", value[i], needed)
		}
	}
}

// keepRules copies a schema with only the rules at the needed paths. Maps keep all of theirs.
func keepRules(s structuralschema.Structural, path string, needed map[string]bool) *structuralschema.Structural {
	if !needed[path] {
		s.XValidations = nil
	}
	if s.Items != nil {
		s.Items = keepRules(*s.Items, path+"[]", needed)
	}
	s.Properties = maps.Clone(s.Properties)
	for name, property := range s.Properties {
		s.Properties[name] = *keepRules(property, path+"."+name, needed)
	}
	return &s
}
