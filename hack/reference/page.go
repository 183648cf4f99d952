package main

import (
	"fmt"
	"regexp"
	"strings"
)

// page is a Markdown file.
type page struct {
	file string
	text strings.Builder
}

func newPage(file, title, introduction string) *page {
	p := &page{file: file}
	fmt.Fprintf(&p.text, "<!-- Written by `make generate`. To change it, edit the Go source's comments and help texts. -->\n\n# %s\n", title)
	p.paragraph(introduction)
	return p
}

func (p *page) paragraph(text string) { fmt.Fprintf(&p.text, "\n%s\n", text) }

// section starts one, and gives a link's target for it.
func (p *page) section(title string) string {
	p.paragraph("## " + title)
	return p.file + "#" + anchor(title)
}

func (p *page) table(headings []string, rows [][]string) {
	if len(rows) == 0 {
		return
	}
	p.text.WriteString("\n")
	p.row(headings)
	p.text.WriteString("|" + strings.Repeat(" --- |", len(headings)) + "\n")
	for _, row := range rows {
		p.row(row)
	}
}

func (p *page) row(cells []string) {
	for _, cell := range cells {
		p.text.WriteString("| " + strings.ReplaceAll(cell, "|", `\|`) + " ")
	}
	p.text.WriteString("|\n")
}

var notInAnchor = regexp.MustCompile(`[^a-z0-9 -]`)

// anchor is the name that GitHub gives a heading.
func anchor(title string) string {
	return strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(title), ""), " ", "-")
}

var markup = strings.NewReplacer("<", `\<`, "*", `\*`)

// prose is plain text on one line, with nothing that Markdown would take for a tag or for emphasis.
func prose(text string) string {
	parts := strings.Split(strings.Join(strings.Fields(text), " "), "`")
	for outsideCode := 0; outsideCode < len(parts); outsideCode += 2 {
		parts[outsideCode] = markup.Replace(parts[outsideCode])
	}
	return strings.Join(parts, "`")
}

func code(text string) string {
	if text == "" {
		return ""
	}
	return "`" + text + "`"
}
