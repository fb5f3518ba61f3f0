# Completion for tfmend in fish. Load it with: tfmend completion fish | source

# Prints the kind of what may follow a command and one more word, and then each offer.
function __tfmend_look_up
    switch $argv[1]
        # TABLE
        case '*'
            echo none
    end
end

function __tfmend_complete
    set -l command tfmend
    set -l flag
    set -l position 1
    set -l row
    for word in (commandline -opc)[2..]
        if set -q flag[1]
            set flag
            continue
        end
        set row (__tfmend_look_up "$command $word")
        if test $row[1] = command
            set command $row[2]
        else if not string match -qr -- '^-.' $word
            set position (math $position + 1)
        else if test $row[1] != none
            set flag $word
        end
    end

    set -l current (commandline -ct)
    set -l prefix ''
    if set -l parts (string match -r -- '^(--[^=]+)=(.*)' "$current")
        set flag $parts[2]
        set prefix $flag=
        set current $parts[3]
    end

    if set -q flag[1]
        set row (__tfmend_look_up "$command $flag")
    else if string match -q -- '-*' "$current"
        set row (__tfmend_look_up "$command -")
    else
        set row (__tfmend_look_up "$command #$position")
        if test $row[1] = none; and test -z "$current"
            set row (__tfmend_look_up "$command -")
        end
    end

    set -l offers $row[2..]
    switch $row[1]
        case files
            # For a command that it does not know, fish offers files.
            set offers (complete -C "__tfmend_any_file $current")
        case folders
            set offers (__fish_complete_directories "$current")
    end
    string join -- \n $prefix$offers
end

complete -c tfmend -e
complete -c tfmend -f -a '(__tfmend_complete)'
