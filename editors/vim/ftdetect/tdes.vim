autocmd filetypedetect BufNewFile,BufRead *.tdes setlocal filetype=tdes
