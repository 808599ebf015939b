package cli

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"takt/internal/input"
	"takt/internal/model"
	"takt/internal/solvers/shop"
)

func templateCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "template FILE.xlsx",
		Short:   "Write a small shop as a workbook to start from",
		Long:    "Writes a workbook that can be solved as it is, with every sheet of a shop and a word on each column.",
		Example: "  takt template plant.xlsx\n  takt solve plant.xlsx",
		Args:    cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			path := args[0]
			if !strings.EqualFold(filepath.Ext(path), ".xlsx") {
				return usagef("%s is not the name of a workbook; give one that ends in .xlsx", model.Quote(path))
			}
			file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666) //nolint:gosec // it is for the user's colleagues too
			if errors.Is(err, fs.ErrExist) {
				return usagef("%s exists; remove it, or give another name", path)
			} else if err != nil {
				return usageError{err}
			}
			if err := errors.Join(input.WriteTemplate(file, &shop.Problem.Spec), file.Close()); err != nil {
				return errors.Join(err, os.Remove(path))
			}
			say(command, "wrote %s; try takt solve %s", path, path)
			return nil
		},
	}
}
