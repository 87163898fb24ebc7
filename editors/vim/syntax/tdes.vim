scriptencoding utf-8
" Most keywords can also be names, so each counts only inside its own kind of declaration.

if exists('b:current_syntax')
  finish
endif

syntax case match
syntax iskeyword @,48-57,_,192-255

let s:name = '\%(\<\K\k*\|`[^`]*`\)'
" What follows the first word of an edge, whose event may be called `state` or `cover`.
let s:not_edge = '\%(\s*\%([,[.]\|->\|→\)\|\s\+\%(when\|do\)\s\+[[:keyword:](`]\)\@!'

" A declaration runs from its keyword to the next `;` or brace.
function! s:Declaration(group, keywords, contains) abort
  let l:start = 'start=/\<\%(' . a:keywords . '\)\>' . s:not_edge . '/'
  let l:contains = 'contains=@tdesExpression,' . a:contains
  execute 'syntax region' a:group 'matchgroup=tdesDeclaration' l:start 'end=/\ze[;{}]/' l:contains
endfunction

" The name straight after one of the keywords.
function! s:Declared(group, keywords) abort
  execute 'syntax match' a:group '/\%(\<\%(' . a:keywords . '\)\s\+\)\@20<=' . s:name . '/ contained'
endfunction

syntax match tdesOperator /\.\.\|[=!<>+-]=\|[-+*/%<>=≤≥≠]/ contained
syntax match tdesLogic /\<\%(not\|and\|or\)\>/ contained
syntax match tdesLogic /\%(\%(\k\|[])`]\)\s\+\)\@9<=\%(implies\|then\|else\)\>\|\<if\ze\s\+[[:keyword:](`]/ contained
syntax match tdesConstant /\<\%(true\|false\|inf\|tick\)\>\|∞/ contained
syntax match tdesNumber /\<\d\+\%(\.\d\+\)\=/ contained nextgroup=tdesUnit skipwhite
syntax match tdesUnit /\%(us\|ms\|s\|min\|h\|ticks\|tick\|steps\|step\)\>/ contained
syntax match tdesCounted /\%(\%(\k\|[)`]\)\s\+\)\@9<=\%(ticks\|steps\)\>/ contained
syntax match tdesQuantifier /\<\%(any\|all\|count\|min\|max\)\ze\s*(/ contained
syntax match tdesKeyword /\%(\%(\k\|[]`]\)\s\+\)\@9<=in\>/ contained
syntax match tdesQuoted /`[^`]*`/ contained
syntax match tdesMember /\.\@1<!\.\K\k*/ contained
syntax cluster tdesExpression contains=tdesOperator,tdesLogic,tdesConstant,tdesNumber,tdesCounted
syntax cluster tdesExpression add=tdesQuantifier,tdesKeyword,tdesQuoted,tdesMember,tdesComment

syntax match tdesEventFlag /\%(,\s*\)\@9<!\<\%(prohibitible\|forcible\|internal\|paused\s\+when\)\>/ contained
syntax match tdesStateFlag /\<\%(initial\|marked\)\>/ contained
syntax match tdesMarkingFlag /\<\%(fresh\|safe\)\>/ contained
syntax match tdesType /\%(:\s*\)\@9<=\%(int\|duration\|bool\|event\)\>/ contained
syntax match tdesGuard /\%(\%(\k\|[])`]\)\s\+\)\@9<=\%(when\|do\)\>/ contained
syntax match tdesRule /\<\%(never\|always\|hold\|reach\|leave\)\>\%(\s*[.[;:]\|\s\+\%(within\|strictly\|only\)\>\)\@!/ contained
syntax match tdesRule /\<\%(only\s\+when\|strictly\|within\|after\|unless\|for\)\>\%(\s*[.[;:]\)\@!\|\<once\ze\%(\s*;\|\s\+unless\>\)/ contained
syntax match tdesArrow /->\|→/ contained
syntax match tdesString /"[^"]*"\=/ contained
call s:Declared('tdesEventName', 'event')
call s:Declared('tdesComponentName', 'plant\|spec\|group\|enum')
call s:Declared('tdesStateName', 'activity\|state')
execute 'syntax match tdesTarget /\%(\%(->\|→\)\s*\)\@9<=' . s:name . '/ contained'

syntax region tdesEdge start=/\ze\%(\<\K\|`\)/ end=/\ze[;{}]/ contains=@tdesExpression,tdesGuard,tdesArrow,tdesTarget
call s:Declaration('tdesEvent', 'event', 'tdesEventFlag,tdesEventName')
call s:Declaration('tdesComponent', 'plant\|spec\|group\|enum', 'tdesType,tdesComponentName')
call s:Declaration('tdesState', 'activity\|state\|anywhere\%(\s*{\)\@=', 'tdesStateFlag,tdesGuard,tdesStateName')
call s:Declaration('tdesRequirement', 'require\|cover', 'tdesRule')
call s:Declaration('tdesValue', 'const\|var\|let\|input\|output\|initially\|for\|alphabet\|observes\|tick\%(\s*=\)\@=', 'tdesType')
call s:Declaration('tdesSetting', 'include\|untimed\|marking\|rounding', 'tdesString,tdesMarkingFlag')

syntax keyword tdesTodo TODO FIXME contained
syntax match tdesComment +//.*+ contains=tdesTodo,@Spell
syntax region tdesComment start=+/\*+ end=+\*/+ contains=tdesTodo,@Spell
syntax sync minlines=200

highlight default link tdesDeclaration Keyword
highlight default link tdesKeyword Keyword
highlight default link tdesGuard Keyword
highlight default link tdesRule Keyword
highlight default link tdesLogic Keyword
highlight default link tdesEventFlag StorageClass
highlight default link tdesStateFlag StorageClass
highlight default link tdesMarkingFlag StorageClass
highlight default link tdesType Type
highlight default link tdesComponentName Structure
highlight default link tdesEventName Function
highlight default link tdesQuantifier Function
highlight default link tdesStateName Identifier
highlight default link tdesTarget Identifier
highlight default link tdesConstant Constant
highlight default link tdesNumber Number
highlight default link tdesUnit Number
highlight default link tdesCounted Number
highlight default link tdesOperator Operator
highlight default link tdesArrow Operator
highlight default link tdesString String
highlight default link tdesComment Comment
highlight default link tdesTodo Todo

let b:current_syntax = 'tdes'
