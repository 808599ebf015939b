package cli

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/tidwall/gjson"

	"takt/internal/model"
	"takt/internal/result"
	"takt/internal/store"
)

func historyCommand() *cobra.Command {
	return onSolve(&cobra.Command{
		Use:     "history ID",
		Short:   "Print every event of a solve",
		Example: "  takt history 7\n  takt history 7 --json",
	}, func(command *cobra.Command, db *database, id int64) error {
		if _, err := db.Status(command.Context(), id); err != nil {
			return err
		}
		history, err := db.History(command.Context(), id, store.When{})
		if err != nil {
			return err
		} else if wantsJSON(command) {
			return printJSON(command, history)
		}
		table := result.Table{Headings: []string{"seq", "at", "seconds", "event", "objective", "bound", "method", "by", ""},
			Right: []bool{0: true, 2: true, 4: true, 5: true, 8: false}}
		for _, event := range history {
			detail := gjson.ParseBytes(event.Detail)
			table.Rows = append(table.Rows, []string{strconv.FormatInt(event.Seq, 10), result.Stamp(event.At), strconv.FormatFloat(event.Seconds, 'f', 3, 64),
				string(event.Kind), string(event.Objective), string(event.Bound), *cmp.Or(event.Algorithm, new("")), *cmp.Or(event.Worker, &event.Actor),
				cmp.Or(detail.Get("message").Str, detail.Get("stop_reason").Str, origin(event))})
		}
		return table.Write(command.OutOrStdout())
	})
}

// origin tells what a solve was submitted for, what it started from and what it froze. It is empty for other events.
func origin(event model.Event) string {
	if event.Kind != model.EventSubmitted {
		return ""
	}
	request := gjson.ParseBytes(event.Detail).Map()
	var parts []string
	if request["plan"].Exists() {
		parts = append(parts, "for the plan "+model.Quote(request["plan"].Str))
	}
	if request["start_from"].Exists() {
		point := request["start_from"].String() + "@" + request["start_seq"].String()
		parts = append(parts, "from solve "+strings.TrimSuffix(point, "@"))
	}
	if request["frozen"].Exists() {
		parts = append(parts, "with "+result.Count(int(request["frozen"].Int()), "operation")+" frozen")
	}
	return strings.Join(parts, ", ")
}
