// This is go/parser as a live parser:
//
//	go build -o go-adapter . && smalti fuzz src/ --live-subject ./go-adapter
//
// With -verdict it gives errors alone, which is all that a judge needs.
package main

import (
	"encoding/json"
	"errors"
	"flag"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"io"
	"log"
	"os"
	"reflect"
	"unicode/utf8"
)

type request struct {
	Text string `json:"text"`
}

// An error is [start, end, message], and a node is [type, start, end].
type reply struct {
	Errors [][3]any `json:"errors"`
	Nodes  [][3]any `json:"nodes"`
}

func parse(text string, isVerdict bool) reply {
	files := token.NewFileSet()
	base := files.Base()
	tree, err := parser.ParseFile(files, "case.go", text, parser.AllErrors|parser.SkipObjectResolution)
	answer := reply{Errors: [][3]any{}}
	var list scanner.ErrorList
	errors.As(err, &list)
	for _, found := range list {
		answer.Errors = append(answer.Errors, [3]any{found.Pos.Offset, found.Pos.Offset, found.Msg})
	}
	if isVerdict {
		return answer
	}
	answer.Nodes = [][3]any{}
	ast.Inspect(tree, func(node ast.Node) bool {
		if node == nil {
			return false
		}
		// go/ast works out a node's end from the tokens that it should have. In a broken text those may
		// be missing, and such a node has no range to compare.
		start, end := int(node.Pos())-base, int(node.End())-base
		if isBoundary(text, start) && isBoundary(text, end) && start <= end {
			answer.Nodes = append(answer.Nodes, [3]any{reflect.TypeOf(node).Elem().Name(), start, end})
		}
		return true
	})
	return answer
}

// isBoundary says whether offset lies in text and between two characters.
func isBoundary(text string, offset int) bool {
	return offset == len(text) || offset >= 0 && offset < len(text) && utf8.RuneStart(text[offset])
}

func main() {
	isVerdict := flag.Bool("verdict", false, "give errors alone")
	flag.Parse()
	requests, replies := json.NewDecoder(os.Stdin), json.NewEncoder(os.Stdout)
	for {
		var next request
		err := requests.Decode(&next)
		if errors.Is(err, io.EOF) {
			return
		}
		if err == nil {
			err = replies.Encode(parse(next.Text, *isVerdict))
		}
		if err != nil {
			log.Fatal(err)
		}
	}
}
