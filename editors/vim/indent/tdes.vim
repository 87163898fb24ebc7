if exists('b:did_indent')
  finish
endif
let b:did_indent = 1

setlocal indentexpr=TdesIndent(v:lnum) indentkeys=0{,0},0),0],!^F,o,O
let b:undo_indent = 'setlocal indentexpr< indentkeys<'

if exists('*TdesIndent')
  finish
endif

function! s:IsComment(line, column) abort
  return synIDattr(synID(a:line, a:column, 1), 'name') =~# 'Comment\|Todo'
endfunction

" Whether the bracket under the cursor is only part of a comment, a string or a name.
function! s:IsText() abort
  return synIDattr(synID(line('.'), col('.'), 1), 'name') =~# 'Comment\|String\|Quoted\|Name\|Target'
endfunction

" The last character of code above the line.
function! s:LastCode(line) abort
  call cursor(a:line, 1)
  while search('\S', 'bW')
    if !s:IsComment(line('.'), col('.'))
      return getline('.')[col('.') - 1]
    endif
  endwhile
  return ';'
endfunction

function! TdesIndent(line) abort
  let l:text = getline(a:line)
  if l:text !~# '^\s*/[/*]' && s:IsComment(a:line, 1)
    return -1
  endif
  call cursor(a:line, 1)
  let l:opener = searchpair('[[({]', '', '[])}]', 'bW', 's:IsText()')
  if l:text =~# '^\s*[])}]'
    return l:opener ? indent(l:opener) : 0
  endif
  let l:indent = l:opener ? indent(l:opener) + shiftwidth() : 0
  if l:opener && getline('.')[col('.') - 1] !=# '{'
    return l:indent
  endif
  " A declaration that goes on from the line above stands one level further in.
  return l:text =~# '^\s*{' || s:LastCode(a:line) =~# '[;{}]' ? l:indent : l:indent + shiftwidth()
endfunction
