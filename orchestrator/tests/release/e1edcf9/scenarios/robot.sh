# Uses every line of the protocol, and prints every line that it is sent.
while read -r line <&3; do
    echo "$line"
    set -- $line
    case $1 in
    set) [ "$2" != robot ] || robot=$3 ;;
    start) if [ "$robot" = 0 ]; then echo ready ahead; else echo ready; fi >&4 ;;
    wake)
        [ "$robot" != 0 ] || echo "at $2"
        printf 'wheels 20 1e1\nled 0 100 0\nsend text 6869\nsend bytes FF\nwarn hello\n'
        case $robot:$(($2 > 200000000)) in
        *:0) echo "sleep $(($2 + 9000000))" ;;
        0:1) printf 'stop\ndone\n' ;;
        *) printf 'error on purpose\nfail\n' ;;
        esac
        ;;
    esac >&4
done
