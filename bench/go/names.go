// Names lists what go/types makes of each package under a folder that has just one file.
//
// Each line has a file's path, the offset of a local or package-level name, and the offset of
// the name that declares it, with tabs between them.
package main

import (
	"bufio"
	"fmt"
	"go/ast"
	"go/build"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"log"
	"os"
	"path/filepath"
)

func main() {
	out, files := bufio.NewWriter(os.Stdout), token.NewFileSet()
	defer out.Flush()
	build.Default.CgoEnabled = false
	config := types.Config{Importer: importer.ForCompiler(files, "source", nil)}
	err := filepath.WalkDir(os.Args[1]+"/", func(folder string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.IsDir() {
			return err
		}
		if name := entry.Name(); name == "testdata" || name == "cmd" || name == "vendor" {
			return fs.SkipDir
		}
		if found, err := build.ImportDir(folder, 0); err == nil && len(found.GoFiles) == 1 {
			list(out, &config, files, filepath.Join(folder, found.GoFiles[0]))
		}
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
}

// list prints the names of the package in the file at path, unless that has a type error.
func list(out *bufio.Writer, config *types.Config, files *token.FileSet, path string) {
	file, err := parser.ParseFile(files, path, nil, 0)
	if err != nil {
		return
	}
	info := types.Info{Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{}}
	own, err := config.Check(path, files, []*ast.File{file}, &info)
	if err != nil {
		return
	}
	for _, names := range []map[*ast.Ident]types.Object{info.Defs, info.Uses} {
		for name, object := range names {
			// Fields and methods are in no scope, and an import with no name declares none in the text.
			_, isImport := object.(*types.PkgName)
			if object == nil || object.Pkg() != own || object.Parent() == nil || isImport || name.Name == "init" {
				continue
			}
			offset, declared := files.Position(name.Pos()).Offset, files.Position(object.Pos()).Offset
			fmt.Fprintf(out, "%s\t%d\t%d\n", path, offset, declared)
		}
	}
}
