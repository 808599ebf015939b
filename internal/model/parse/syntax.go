package parse

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"takt/internal/model"

	"github.com/tidwall/gjson"
)

// CheckSyntax checks that body is JSON within the limits, which PostgreSQL can store. Its error is [Faults].
func CheckSyntax(body []byte) error {
	if len(body) > model.MaxBytes {
		return model.Faults{{Reason: "the instance is over the limit of 256 MiB"}}
	}
	if !utf8.Valid(body) {
		return model.Faults{{Reason: "the instance is not UTF-8 text", Hint: "save it as UTF-8"}}
	}
	depth, quoted := 0, false
	for i := 0; i < len(body); i++ {
		switch c := body[i]; {
		case c == '\\':
			if i++; string(body[min(i, len(body)):min(i+5, len(body))]) == "u0000" {
				return model.Faults{{Place: position(body, i), Reason: "text cannot hold a NUL character", Hint: "remove it"}}
			}
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == '[' || c == '{':
			if depth++; depth > model.MaxDepth {
				return model.Faults{{Place: position(body, i), Reason: fmt.Sprintf("nesting is over the limit of %d levels", model.MaxDepth)}}
			}
		case c == ']' || c == '}':
			depth--
		}
	}
	if gjson.ValidBytes(body) {
		return nil
	}
	fault := model.Fault{Reason: "this is not JSON"}
	if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(body, new(json.RawMessage))); ok {
		fault.Place, fault.Reason = position(body, int(syntax.Offset)-1), "this is not JSON: "+syntax.Error()
	}
	return model.Faults{fault}
}

func position(body []byte, offset int) string {
	before := string(body[:max(offset, 0)])
	column := utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:])
	return fmt.Sprintf("line %d, column %d", strings.Count(before, "\n")+1, column+1)
}
