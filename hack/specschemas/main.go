// Command specschemas writes, for each CRD, the part of its schema that validation reads, as JSON.
// Descriptions and the status are most of a CRD, and parsing their YAML would slow every start.
//
//	specschemas FOLDER CRD...
package main

import (
	"encoding/json"
	"log"
	"os"
	"path/filepath"

	apiextensionsv1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
	"sigs.k8s.io/yaml"
)

func main() {
	if len(os.Args) < 3 {
		log.Fatal("usage: specschemas FOLDER CRD...")
	}
	for _, path := range os.Args[2:] {
		if err := convert(path, os.Args[1]); err != nil {
			log.Fatalf("%s: %v", path, err)
		}
	}
}

func convert(path, folder string) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	var definition apiextensionsv1.CustomResourceDefinition
	if err := yaml.Unmarshal(text, &definition); err != nil {
		return err
	}
	schema := definition.Spec.Versions[0].Schema.OpenAPIV3Schema
	delete(schema.Properties, "status")
	dropDescriptions(schema)
	file, err := os.Create(filepath.Join(folder, definition.Spec.Names.Plural+".json"))
	if err != nil {
		return err
	}
	defer file.Close()
	encoder := json.NewEncoder(file)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "\t")
	if err := encoder.Encode(schema); err != nil {
		return err
	}
	return file.Close()
}

func dropDescriptions(s *apiextensionsv1.JSONSchemaProps) {
	s.Description = ""
	for name, property := range s.Properties {
		dropDescriptions(&property)
		s.Properties[name] = property
	}
	if s.Items != nil {
		dropDescriptions(s.Items.Schema)
	}
	if s.AdditionalProperties != nil && s.AdditionalProperties.Schema != nil {
		dropDescriptions(s.AdditionalProperties.Schema)
	}
}
