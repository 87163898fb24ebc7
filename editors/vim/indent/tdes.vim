if exists('b:did_indent')
  finish
endif
let b:did_indent = 1

setlocal indentexpr=TdesIndent(v:lnum) indentkeys=0{,0},0),0],!^F,o,O
let b:undo_indent = 'setlocal indentexpr< indentkeys<'

if exists('*TdesIndent')
  finish
endif

function! s:IsText(line, column) abort
  return synIDattr(synID(a:line, a:column, 1), 'name') =~# '^tdes\%(Comment\|Todo\|String\|Quoted\)'
endfunction

" The last character of code above the line.
function! s:LastCode(line) abort
  call cursor(a:line, 1)
  while search('\S', 'bW')
    if !s:IsText(line('.'), col('.')) || getline('.')[col('.') - 1] =~# '["`]'
      return getline('.')[col('.') - 1]
    endif
  endwhile
  return ';'
endfunction

function! TdesIndent(line) abort
  let l:text = getline(a:line)
  if l:text !~# '^\s*/[/*]' && s:IsText(a:line, 1)
    return -1
  endif
  call cursor(a:line, 1)
  let l:skip = 's:IsText(line("."), col("."))'
  let l:opener = searchpair('[[({]', '', '[])}]', 'bW', l:skip)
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
