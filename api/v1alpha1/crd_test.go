package v1alpha1_test

import (
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"k8s.io/apiextensions-apiserver/pkg/apis/apiextensions"
	apiextensionsv1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
	"k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/validation"
	"sigs.k8s.io/yaml"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/config/crd"
)

type schema = apiextensionsv1.JSONSchemaProps

var plurals = []string{"radiotopologies", "terminals", "multicastsessions"}

func definition(t *testing.T, plural string) *apiextensionsv1.CustomResourceDefinition {
	t.Helper()
	text, err := crd.YAML(plural)
	if err != nil {
		t.Fatal(err)
	}
	var def apiextensionsv1.CustomResourceDefinition
	if err := yaml.UnmarshalStrict(text, &def); err != nil {
		t.Fatal(err)
	}
	return &def
}

func rootSchema(t *testing.T, plural string) schema {
	return *definition(t, plural).Spec.Versions[0].Schema.OpenAPIV3Schema
}

// eachField visits every named field of every kind. The path has [] for each list on the way.
func eachField(t *testing.T, visit func(path string, field schema)) {
	var walk func(string, schema)
	walk = func(path string, s schema) {
		if s.Items != nil {
			walk(path+"[]", *s.Items.Schema)
		}
		for name, field := range s.Properties {
			visit(path+"."+name, field)
			walk(path+"."+name, field)
		}
	}
	for _, plural := range plurals {
		walk(plural, rootSchema(t, plural))
	}
}

func TestTheAPIServerAcceptsTheCRDs(t *testing.T) {
	for _, plural := range plurals {
		def := definition(t, plural)
		// Client-side apply keeps a copy in an annotation, which holds 256 KiB.
		if asJSON, _ := json.Marshal(def); len(asJSON) > 200<<10 {
			t.Errorf("%s takes %d bytes, too near the limit of kubectl apply", plural, len(asJSON))
		}
		apiextensionsv1.SetObjectDefaults_CustomResourceDefinition(def)
		var internal apiextensions.CustomResourceDefinition
		if err := apiextensionsv1.Convert_v1_CustomResourceDefinition_To_apiextensions_CustomResourceDefinition(def, &internal, nil); err != nil {
			t.Fatal(err)
		}
		for _, err := range validation.ValidateCustomResourceDefinition(t.Context(), &internal) {
			t.Errorf("%s: %s: %s", plural, err.Field, err.Detail)
		}
	}
}

func TestEveryFieldHasADescription(t *testing.T) {
	eachField(t, func(path string, field schema) {
		if field.Description == "" && !strings.HasSuffix(path, ".metadata") {
			t.Errorf("%s has no description", path)
		}
	})
}

func TestNoDefaultInsideAList(t *testing.T) {
	eachField(t, func(path string, field schema) {
		if field.Default != nil && strings.Contains(path, "[]") {
			t.Errorf("%s has a default, which kubectl apply and Argo CD would report as drift", path)
		}
	})
}

// The API server drops a bound's fraction when the value is whole, so 0 passes a minimum of 0.001.
func TestAFractionalMinimumIsExclusive(t *testing.T) {
	eachField(t, func(path string, field schema) {
		if field.Minimum != nil && *field.Minimum > math.Trunc(*field.Minimum) && !field.ExclusiveMinimum {
			t.Errorf("%s lets %v pass; add the marker ExclusiveMinimum=true", path, math.Trunc(*field.Minimum))
		}
	})
}

func TestAChannelsRadioHasTheLimitsOfTheMainOne(t *testing.T) {
	spec := rootSchema(t, "radiotopologies").Properties["spec"]
	ofChannel := spec.Properties["channels"].Items.Schema.Properties["radio"].Properties
	for name, want := range spec.Properties["radio"].Properties {
		got := ofChannel[name]
		want.Description = got.Description
		want.Default = nil
		if !reflect.DeepEqual(got, want) {
			t.Errorf("the markers of %s differ between Radio and ChannelRadio", name)
		}
	}
}

func TestTheMetricPatternListsEveryResult(t *testing.T) {
	var enum []results.Metric
	pattern := rootSchema(t, "multicastsessions").Properties["spec"].Properties["expect"].Items.Schema.Properties["metric"].Pattern
	pattern = regexp.MustCompile(`\(\?:.*?\)`).ReplaceAllString(pattern, "") // A distribution's statistics.
	for name := range strings.SplitSeq(strings.Trim(pattern, "^()$"), "|") {
		if !strings.Contains(name, "[.]") && name != string(results.Crashes) {
			enum = append(enum, results.Metric(name))
		}
	}
	if !slices.Equal(slices.Sorted(slices.Values(enum)), slices.Sorted(slices.Values(results.Metrics()))) {
		t.Errorf("the Pattern marker of results.Metric has\n%v\nbut Results has\n%v", enum, results.Metrics())
	}
}

// defaulted is the JSON that the API server makes of an empty object.
func defaulted(s schema) string {
	var fields []string
	for name, field := range s.Properties {
		switch {
		case field.Default == nil:
		case string(field.Default.Raw) == "{}":
			fields = append(fields, fmt.Sprintf("%q:%s", name, defaulted(field)))
		default:
			fields = append(fields, fmt.Sprintf("%q:%s", name, field.Default.Raw))
		}
	}
	return "{" + strings.Join(fields, ",") + "}"
}

func TestAnEmptyBlockMeansTheSameAsAnAbsentOne(t *testing.T) {
	want := reflect.ValueOf(params.Blocks{
		CellularAssisted: new(params.DefaultCellularAssisted()),
		Flooding:         new(params.DefaultFlooding()),
		HOMRP:            new(params.OpenHOMRP()),
		MRDC:             new(params.DefaultMRDC()),
		ODMRP:            new(params.DefaultODMRP()),
		MAODV:            new(params.DefaultMAODV()),
		AMRoute:          new(params.DefaultAMRoute()),
		SMF:              new(params.DefaultSMF()),
		MoSReM:           new(params.DefaultMoSReM()),
		PrefixMesh:       new(params.DefaultPrefixMesh()),
		PIM:              new(params.DefaultRemoteSubscription()),
		HomeAgent:        new(params.DefaultHomeAgent()),
	})
	spec := rootSchema(t, "multicastsessions").Properties["spec"]
	for field, block := range want.Fields() {
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		got := reflect.New(field.Type.Elem()).Interface()
		if err := json.Unmarshal([]byte(defaulted(spec.Properties[name])), got); err != nil {
			t.Fatal(err)
		}
		if !reflect.DeepEqual(got, block.Interface()) {
			t.Errorf("%s: the CRD's defaults are\n%+v\nbut params.Default%s gives\n%+v", name, got, field.Name, block.Interface())
		}
	}
}
